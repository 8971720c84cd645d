"""A Keystone with its default settings, and more users than it lists at once."""

from contextlib import ExitStack
from pathlib import Path

from database import BRANCH, Database

USERS = 2510


def configure(folder: Path, running: ExitStack) -> str:
    return ""


def fill(db: Database) -> list[dict]:
    db.add_domain(BRANCH, "Branch")
    groups = {"everyone": 1, "operators": 7, "empty": None}
    for name in groups:
        db.insert("group", id=name, domain_id="default", name=name, extra="{}")

    for index in range(USERS):
        id = db.new_id()
        domain = BRANCH if index % 50 == 1 else "default"
        name = {0: "twin", 1: "twin", 2: "Zoë (ops) *~&=+"}.get(index, f"user-{index:04}")
        db.add_user(id, domain, enabled=index % 9 != 4)
        local_id = db.insert("local_user", user_id=id, domain_id=domain, name=name)
        if index % 10 == 0:
            for age in (3, 2):
                db.add_password(local_id, age * 100, -age)
        # Half a day off, so that no expiry crosses a whole-day bound while the tests run.
        expiry = db.chance.randrange(-60, 400) + 0.5
        db.add_password(local_id, 1, None if index % 13 == 0 else expiry)
        for group, step in groups.items():
            if step and index % step == 0:
                db.insert("user_group_membership", user_id=id, group_id=group)
    return db.users()
