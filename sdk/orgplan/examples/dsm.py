"""An invented development process for a battery-powered sensor, with durations in working days."""

from orgplan.v1.dsm_pb2 import DsmPrecedence, DsmProblem, DsmRework, DsmTask

_DAYS = {
    "requirements": 8,
    "industrial-design": 12,
    "enclosure": 15,
    "circuit-design": 14,
    "board-layout": 10,
    "antenna": 7,
    "battery-choice": 3,
    "power-budget": 4,
    "firmware": 20,
    "radio-protocol": 6,
    "thermal-analysis": 5,
    "prototype-test": 9,
    "cloud-api": 11,
    "mobile-app": 16,
    "certification": 10,
}

# After this task, the chance that each of these is done again, and the share of it that is.
_REWORK = {
    "requirements": [("industrial-design", 0.3, 0.6), ("circuit-design", 0.3, 0.6), ("cloud-api", 0.2, 0.5)],
    "industrial-design": [("enclosure", 0.6, 0.7), ("requirements", 0.1, 0.3), ("antenna", 0.2, 0.5)],
    "enclosure": [("board-layout", 0.4, 0.5), ("thermal-analysis", 0.3, 1), ("industrial-design", 0.2, 0.4)],
    "circuit-design": [("board-layout", 0.6, 0.8), ("power-budget", 0.2, 1), ("firmware", 0.2, 0.3)],
    "board-layout": [("antenna", 0.3, 0.6), ("enclosure", 0.2, 0.3), ("thermal-analysis", 0.3, 1)],
    "antenna": [("board-layout", 0.4, 0.4), ("enclosure", 0.3, 0.4)],
    "battery-choice": [
        ("enclosure", 0.5, 0.6),
        ("circuit-design", 0.3, 0.4),
        ("industrial-design", 0.2, 0.5),
    ],
    "power-budget": [("battery-choice", 0.5, 1), ("firmware", 0.3, 0.4), ("radio-protocol", 0.2, 0.5)],
    "firmware": [("power-budget", 0.3, 0.5), ("prototype-test", 0.4, 0.6)],
    "radio-protocol": [("firmware", 0.4, 0.5), ("antenna", 0.3, 0.8), ("power-budget", 0.3, 1)],
    "thermal-analysis": [("enclosure", 0.3, 0.4), ("board-layout", 0.2, 0.3)],
    "prototype-test": [("firmware", 0.4, 0.3), ("circuit-design", 0.2, 0.3), ("certification", 0.3, 1)],
    "cloud-api": [("mobile-app", 0.5, 0.5)],
    "mobile-app": [("cloud-api", 0.3, 0.3)],
    "certification": [("antenna", 0.15, 0.5)],
}

_PRECEDENCES = [
    ("circuit-design", "board-layout"),
    ("board-layout", "prototype-test"),
    ("enclosure", "prototype-test"),
    ("firmware", "prototype-test"),
    ("thermal-analysis", "prototype-test"),
    ("prototype-test", "certification"),
]


def build() -> DsmProblem:
    return DsmProblem(
        tasks=[DsmTask(id=task, duration=days, duration_deviation=days / 5) for task, days in _DAYS.items()],
        rework=[
            DsmRework(after=after, repeat=repeat, probability=probability, impact=impact)
            for after, repeats in _REWORK.items()
            for repeat, probability, impact in repeats
        ],
        precedences=[DsmPrecedence(predecessor=first, successor=second) for first, second in _PRECEDENCES],
        deadline=200,
    )
