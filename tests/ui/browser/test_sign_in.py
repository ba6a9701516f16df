"""Sign-in against a provider on loopback, under a base path. With nginx, behind that too."""

import re
import shutil
import subprocess
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from benchmarks.driving import ROOT, free_port, run_module, serve
from mfa.storage.store import Store
from mfa.ui.frame import PAGES
from tests.ui.test_sign_in import SECRETS

NGINX = """
user {user} {group}; daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{
    access_log off; client_body_temp_path .; proxy_temp_path .;
    fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""


@pytest.fixture
def port(tmp_path, monkeypatch):
    """The one that visitors use, with the settings in place and the provider running."""
    port, providers = free_port(), free_port()
    arguments = ["oidc_provider_mock", "--host", "127.0.0.1", "--port", str(providers)]
    with run_module(arguments, tmp_path, tmp_path, providers) as provider:
        (tmp_path / "secrets.toml").write_text(SECRETS.format(port=port, provider=provider.url))
        monkeypatch.setenv("STREAMLIT_SECRETS_FILES", str(tmp_path / "secrets.toml"))
        monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "tools/mfa")
        monkeypatch.setenv("STREAMLIT_SERVER_HEADLESS", "true")
        monkeypatch.setenv("NO_PROXY", "localhost")
        yield port


@contextmanager
def nginx(folder, port, behind):
    location = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/team.md").read_text("utf-8"), re.S)[1]
    location = location.replace(":8501", f":{behind}")
    settings = NGINX.format(user=folder.owner(), group=folder.group(), port=port, location=location)
    (folder / "nginx.conf").write_text(settings)
    with subprocess.Popen(["nginx", "-e", "stderr", "-p", folder, "-c", "nginx.conf"]) as proxy:
        try:
            yield
        finally:
            proxy.kill()


def sign_in(app, who):
    app.says("Sign in to see your studies")
    app.page.get_by_role("button", name="Sign in").click()
    app.page.locator("input[name=sub]").first.fill(who)
    app.page.get_by_role("button", name="Authorize", exact=True).click()
    return app


def test_nothing_is_served_without_it_and_studies_follow_their_owner(visit, port, tmp_path):
    proxied = shutil.which("nginx")
    behind, home = free_port() if proxied else port, f"http://localhost:{port}/tools/mfa/"
    with (
        nginx(tmp_path, port, behind) if proxied else nullcontext(),
        run_module(["mfa", "--port", str(behind)], ROOT, tmp_path, behind),
    ):
        ann = sign_in(visit(f"{home}Start?step=branches"), "ann")
        ann.says("Upload last year's orders")
        ann.upload("Secret list.csv", b"id,lat,lon,demand\na,50.9,7,900\nb,48.1,11.6,800")
        ann.says("2 branches read")
        ann.press("Use 2 branches")
        ann.go("Data")
        own, view = ann.page.url, ann.view_link().replace("/?", "/Data?")
        with ann.page.expect_download() as started:
            ann.page.locator(".st-key-download-study button").click()

        other = visit(own)
        assert ann.page.request.get(started.value.url).status == 200
        assert other.page.request.get(started.value.url).status == 403
        for page in PAGES.values():
            name = page.removeprefix("pages/").removesuffix(".py").replace("app", "")
            other.load(own.replace("Data?", f"{name}?")).says("Sign in")
        sign_in(other.load(own), "bob").shows("This study belongs to someone else")
        assert "Secret" not in other.ready().page.content()
        other.go("Start")
        expect(other.listed).to_have_count(0)
        other.load(view).says("Secret list.csv")

        other.open_menu()
        other.page.get_by_role("button", name="Sign out").click()
        other.page.wait_for_url(lambda url: "shared=" not in url)
        sign_in(other.load(f"{home}Start?step=branches"), "ann").says("Upload last year's")
        expect(other.listed).to_have_text(["Secret list"])


def test_under_streamlit_run_downloads_are_off_and_an_earlier_link_opens(
    visit, port, tmp_path, sample
):
    with closing(Store(tmp_path / "studies.sqlite")) as store:
        store.save("earlier", replace(sample, name="From before"), 0)
    with serve(tmp_path, port=port) as server:
        app = sign_in(visit(f"{server.url}/tools/mfa/Data?study=earlier"), "ann")
        app.says("170 branches")
        expect(app.page.get_by_test_id("stDownloadButton")).to_have_count(0)
        expect(app.page.get_by_role("button", name="CSV").first).to_be_disabled()
        app.open_menu()
        expect(app.field("name-menu")).to_have_value("From before")
