"""What a planner does on the day's report."""


def find(page, name):
    page.fill("#search", name)
    page.keyboard.press("Enter")


def ask(page, site, button):
    find(page, site)
    page.locator(".leaflet-popup").last.get_by_role("button", name=button).click()


def save(page, folder):
    with page.expect_download() as saving:
        page.click("#save")
    saving.value.save_as(file := folder / saving.value.suggested_filename)
    return file
