"""Uses Superset in Chromium as an analyst would, and prints what each chart was given.

It runs in Superset's environment. The job comes as JSON on standard input.
"""

import json
import shutil
import sys

from playwright.sync_api import sync_playwright

LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


def sign_in(page, job):
    page.goto("/login/")
    page.fill("#username", "admin")
    page.fill("#password", job["admin_password"])
    page.click("[type=submit]")
    page.wait_for_url("**/welcome/")


def import_dashboard(page, job):
    """Answers what Superset asks: the reader's password, or whether to overwrite."""
    page.goto("/dashboard/list/")
    page.get_by_role("button", name="download").first.click()
    dialog = page.get_by_role("dialog")
    dialog.locator("input[type=file]").set_input_files(job["file"])
    button = dialog.get_by_role("button", name="Import", exact=True)
    button.click()
    if job["is_first"]:
        dialog.locator("input[type=password]").fill(job["reader_password"])
    else:
        dialog.locator("#overwrite").fill("OVERWRITE")
        button = dialog.get_by_role("button", name="Overwrite")
    button.click()
    dialog.wait_for(state="hidden")


def look(page, job, act):
    """The rows that each chart gets, and the text that it shows, once `act` has been done."""
    answers = []

    def note(response):
        if "/api/v1/chart/data" in response.url and "slice_id" in response.url:
            answers.append(response)

    page.on("response", note)
    act()
    page.wait_for_function(
        "n => document.querySelectorAll('.chart-slice').length == n", arg=job["charts"]
    )
    while not answers or page.locator(".chart-slice .loading").count():
        page.wait_for_timeout(500)
    page.wait_for_timeout(3000)  # The graphs are animated.
    page.remove_listener("response", note)
    rows = {}
    for answer in answers:
        assert answer.ok, answer.text()
        rows[answer.request.post_data_json["form_data"]["slice_id"]] = answer.json()["result"]
    assert not page.locator(".chart-slice [role=alert]").all_inner_texts(), page.inner_text("body")
    listing = page.request.get("/api/v1/chart/?q=(page_size:100)").json()["result"]
    titles = {chart["id"]: chart["slice_name"] for chart in listing}
    return {
        "rows": {titles[chart]: result[0]["data"] for chart, result in rows.items()},
        "text": page.inner_text("body"),
    }


def choose(page, job):
    page.get_by_role("combobox").first.click()
    page.locator(".ant-select-item-option", has_text=job["source"]).first.click()
    page.keyboard.press("Escape")
    page.get_by_role("spinbutton").first.fill(str(job["first_year"]))
    page.keyboard.press("Tab")
    page.get_by_role("button", name="Apply").click()


def main(job):
    with sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=[LOOPBACK_ONLY]
        )
        page = browser.new_page(base_url=job["url"], viewport={"width": 1400, "height": 2530})
        page.set_default_timeout(120_000)
        reached = set()
        page.on("response", lambda response: reached.add(response.url.split("/")[2]))
        try:
            sign_in(page, job)
            import_dashboard(page, job)
            [dashboard] = page.request.get("/api/v1/dashboard/").json()["result"]
            seen = {"whole": look(page, job, lambda: page.goto(dashboard["url"]))}
            if job["picture"]:
                page.screenshot(path=job["picture"])
            if job["source"]:
                seen["filtered"] = look(page, job, lambda: choose(page, job))
        finally:
            page.screenshot(path=job["last_view"])
        print(json.dumps(seen | {"reached": sorted(reached)}))


main(json.load(sys.stdin))
