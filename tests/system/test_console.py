"""The console in a real browser."""

import re

import httpx
import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.generators.dsm import random_problem
from orgplan.messages import to_json
from tests.sdk.files.making import after, ms_project, task
from tests.support.servers import PATIENCE_SECONDS, server
from tests.support.tools import program

QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
SCRIPT = "<script>alert(1)</script>"

expect.set_options(timeout=1000 * PATIENCE_SECONDS)


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=QUIET) as opened,
    ):
        yield opened


@pytest.fixture
def tab(browser):
    """Fails a test on a script error, an alert, a breach of the policy or a request to another host."""
    faults, hosts = [], set()
    with browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.on("pageerror", faults.append)
        page.on(
            "dialog",
            lambda dialog: (dialog.type == "alert" and faults.append(dialog.message), dialog.accept()),
        )
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda request: hosts.add(re.search("//([^/]*)", request.url)[1]))
        yield page
    assert (faults, len(hosts)) == ([], 1)


@pytest.fixture
def page(tab, everything):
    with httpx.Client(base_url=everything.url, timeout=None, trust_env=False) as http:

        def job_ids():
            return {job["id"] for job in http.get("/v1/jobs").json()["jobs"]}

        earlier = job_ids()
        tab.goto(everything.url)
        yield tab
        for job_id in job_ids() - earlier:
            http.delete(f"/v1/jobs/{job_id}")


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def upload(page, kind, name, text):
    page.locator(f"[name=kind][value={kind}]").check()
    with page.expect_file_chooser() as chooser:
        button(page, "Choose files").click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def report_in(page):
    return page.frame_locator("iframe[title=Report]")


def downloaded(page, name, folder):
    with page.expect_download() as download:
        button(page, name).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_upload_solve_report_download_and_find_it_again(page, tmp_path):
    upload(page, "dsm", "<b>tasks.csv", f",{SCRIPT},Build\n{SCRIPT},4,0.5\nBuild,,6\n")
    expect(page.locator("#findings")).to_contain_text("inputs in rows")
    button(page, "Solve").click()

    report = report_in(page)
    expect(report.locator("h1")).to_have_text("Reorder the 2 tasks to cut the expected time by 17%")
    expect(report.locator(".label").last).to_have_text(f"2. {SCRIPT}")
    expect(report.locator("script")).to_have_count(0)
    expect(report.locator(".bars")).to_have_css("display", "grid")  # The policy admits the report's style.
    assert openpyxl.load_workbook(downloaded(page, "Excel", tmp_path))["sequence"]["B3"].value == SCRIPT

    page.get_by_role("link", name="Past jobs").click()
    page.reload()
    row = page.get_by_role("listitem").filter(has_text="<b>tasks.csv")
    expect(row).to_contain_text("Proved optimal")
    row.get_by_role("link").click()
    expect(report.locator("h1")).to_contain_text("Reorder")
    page.go_back()
    row.get_by_role("button").click()
    expect(row).to_have_count(0)


def test_a_dropped_project_file_keeps_its_dates_after_a_reload(page, tmp_path):
    page.locator("[value=evpp]").check()
    dropping = "text => { const d = new DataTransfer(); d.items.add(new File([text], 'app.xml')); return d; }"
    transfer = page.evaluate_handle(dropping, ms_project(task(1, "Design", 2), task(2, "Build", 3, after(1))))
    page.locator("#drop").dispatch_event("drop", {"dataTransfer": transfer})
    button(page, "Solve").click()
    page.wait_for_url("**/#/jobs/*")
    page.reload()
    expect(report_in(page).locator("h1")).to_have_text("Finish “App” by 11 Jan 2030")
    assert "<StartDate>2030-01-07T08:00:00<" in downloaded(page, "MS Project", tmp_path).read_text()


def test_faults_show_beside_the_files_with_their_rows(page):
    findings = page.locator("#findings")
    upload(page, "dsm", "tasks.csv", "id,duration\nDesign,4\nBuild,soon\n")
    expect(findings).to_contain_text(re.compile("tasks.csv.*row 3.*soon"))

    # Only the service finds this one.
    upload(page, "dsm", "tasks.csv", "id,duration\nDesign,-4\nBuild,6\n")
    expect(findings).to_contain_text("Read 1 file")
    button(page, "Solve").click()
    expect(findings).to_contain_text(re.compile("tasks.csv.*row 2.*at least 0"))
    expect(findings).to_be_focused()


def test_stopping_keeps_the_best_plan(page):
    upload(page, "dsm", "hard.json", to_json(random_problem(80, 12, seed=1)))
    page.get_by_label("Search for at most").fill("1000")
    button(page, "Solve").click()
    expect(page.locator("#best")).to_have_text(re.compile(r"\d"))
    expect(page.locator("#time")).to_contain_text("of 1,000")
    button(page, "Stop and keep the best plan").click()
    expect(report_in(page).locator(".standing")).to_contain_text("stopped early")
    expect(report_in(page).locator("h1")).to_contain_text("the 80 tasks")


def test_the_keyboard_alone_plans_a_year_on_a_narrow_screen(page):
    def tab_to(target):
        for _ in range(12):
            page.keyboard.press("Tab")
            if target.evaluate("node => node === document.activeElement"):
                return
        pytest.fail(f"Tab does not reach {target}")

    fits = "root => root.scrollWidth <= root.clientWidth"
    page.set_viewport_size({"width": 360, "height": 740})
    tab_to(page.get_by_role("radio", name="An organisation's year"))
    assert page.locator("html").evaluate(fits)
    tab_to(page.get_by_label("Search for at most"))
    page.keyboard.type("1000\n")
    expect(page.locator("#steps")).to_contain_text("portfolio")
    expect(page.locator("#best")).to_have_text(re.compile(r"\d"))
    tab_to(button(page, "Stop and keep the best plan"))
    page.keyboard.press("Enter")
    expect(report_in(page).locator("main")).to_contain_text("The portfolio")
    assert page.locator("html").evaluate(fits)
    assert report_in(page).locator("html").evaluate(fits)
    tab_to(button(page, "Report"))
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    assert download.value.suggested_filename == "annual-plan example-plan.html"


def test_a_gateway_with_keys_asks_for_one(tab):
    with server("gateway", api_keys="acme=a-key-for-these-tests") as gateway:
        tab.goto(f"{gateway.wait_for('/healthz').url}/#/jobs")
        key = tab.get_by_label("API key", exact=True)
        key.fill("wrong")
        key.press("Enter")
        expect(tab.get_by_text("That key was refused.")).to_be_visible()
        key.fill("a-key-for-these-tests")
        key.press("Enter")
        expect(tab.get_by_text("No jobs yet.")).to_be_visible()

        # No worker takes the job, so this shows that the stream carries the key too.
        tab.get_by_role("link", name="New plan").click()
        button(tab, "Solve").click()
        expect(tab.get_by_role("status")).to_have_text("Waiting for a worker")
        button(tab, "Cancel").click()
        expect(tab.get_by_role("status")).to_have_text("Cancelled")
