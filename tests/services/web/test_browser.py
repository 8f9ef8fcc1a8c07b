"""The page in Chromium, at a desk and on a phone. Screenshots go to pytest's temporary folder."""

import pytest
from selenium.webdriver.common.by import By
from tests.support.browser import DESKTOP, PHONE, chromium, resize
from tests.support.processes import eventually

pytestmark = pytest.mark.slow

OUTSIDE_THE_WINDOW = """
    return [...document.querySelectorAll("main *")].filter(one => {
        const box = one.getBoundingClientRect();
        return box.width && (box.left < 0 || box.right > document.documentElement.clientWidth);
    }).map(one => one.outerHTML)"""
LOADED = "return performance.getEntriesByType('resource').map(one => one.name)"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def sign_in(browser, url, token):
    browser.delete_all_cookies()
    browser.get(url)
    browser.find_element(By.ID, "token").send_keys(token, "\n")
    eventually(lambda: "Sign in" not in browser.title)
    browser.get_log("browser")


def text(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector).text


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_every_page_fits_and_loads_nothing_from_elsewhere(
    browser, site, renewed, held, confidential, size, tmp_path
):
    resize(browser, *size)
    sign_in(browser, site.url, site.writer)
    seasons = (one.stock.name for one in (renewed, held, confidential))
    for path in ("stocks", *seasons, "runs", held.second.run):
        browser.get(site.url + path)
        browser.save_screenshot(tmp_path / f"{path.replace('/', '-')}.png")
        for folded in browser.find_elements(By.TAG_NAME, "summary"):
            folded.click()
        assert browser.execute_script(OUTSIDE_THE_WINDOW) == []
        assert browser.find_elements(By.CSS_SELECTOR, "script, img") == []
        loaded = browser.execute_script(LOADED)
        assert f"{site.url}static/page.css" in loaded
        assert all(one.startswith(site.url) for one in loaded)
        assert browser.get_log("browser") == []


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_chart_draws_the_catch_to_scale(browser, site, renewed, size):
    resize(browser, *size)
    sign_in(browser, site.url + renewed.stock.name, site.reader)
    parts = ("polygon", "line.limit", "text.limit")
    catch, tac, label = (browser.find_element(By.CSS_SELECTOR, one).rect for one in parts)
    ground = catch["y"] + catch["height"]
    assert catch["height"] / (ground - tac["y"]) == pytest.approx(420 / 600, abs=0.01)
    assert label["height"] >= 12
    assert text(browser, "text.ahead") == "Oct 28"


def test_a_manager_goes_from_the_stocks_to_a_report_and_signs_out(browser, site, renewed):
    resize(browser, *DESKTOP)
    sign_in(browser, site.url, site.reader)
    browser.find_element(By.LINK_TEXT, title := renewed.stock.title).click()
    assert (text(browser, "h1"), browser.title) == (title, f"{title} · Lithodes")
    browser.find_element(By.LINK_TEXT, "Report").click()
    eventually(lambda: renewed.second.run in browser.title)
    assert text(browser, "h1") == title
    assert "TAC" in text(browser, ".headlines")
    widths = browser.execute_script("return [...document.images].map(one => one.naturalWidth)")
    assert widths
    assert all(widths)
    browser.get(site.url)
    browser.find_element(By.CSS_SELECTOR, ".who button").click()
    eventually(lambda: "Sign in" in browser.title)
