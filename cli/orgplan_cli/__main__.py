from orgplan_cli.main import main

main()
