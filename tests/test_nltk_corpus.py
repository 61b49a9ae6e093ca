"""nltk:treebank, from a folder and from an index on loopback. No test reaches NLTK's own host."""

import hashlib
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import nltk
import pytest

import parserstats as ps
from helpers import THREE


@pytest.fixture
def data(tmp_path, monkeypatch):
    """An empty NLTK data folder, and a mirror of ours that serves `tmp_path`."""
    folder = tmp_path / "nltk_data"
    (folder / "corpora").mkdir(parents=True)
    monkeypatch.setattr(nltk.data, "path", [str(folder)])
    # Newer releases of NLTK refuse a mirror on loopback, unless this switch of theirs is off.
    if hasattr(nltk, "pathsec"):
        monkeypatch.setattr(nltk.pathsec, "ENFORCE", False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("NLTK_DOWNLOAD_URL", f"{address}/index.xml")
        yield folder, address
        server.shutdown()


pytestmark = pytest.mark.filterwarnings("ignore:Security Violation")


def write_package(path):
    with zipfile.ZipFile(path, "w") as archive:
        for name in ("combined/wsj_0001.mrg", "parsed/wsj_0001.prd"):
            archive.writestr(f"treebank/{name}", THREE)


@pytest.mark.parametrize("unpacked", [True, False])
def test_a_local_folder(data, caplog, unpacked):
    write_package(package := data[0] / "corpora/treebank.zip")
    if unpacked:
        with zipfile.ZipFile(package) as archive:
            archive.extractall(package.parent)
        package.unlink()
    assert ps.train("nltk:treebank", "collins2").info()["trees"] == 3
    assert "non-commercial" in caplog.text


def test_a_download_shows_the_licence(data, tmp_path, caplog):
    write_package(tmp_path / "treebank.zip")
    content = (tmp_path / "treebank.zip").read_bytes()
    (tmp_path / "index.xml").write_text(
        f'<nltk_data><packages><package id="treebank" url="{data[1]}/treebank.zip" subdir="corpora" unzip="1" '
        f'license="For owls only" size="{len(content)}" unzipped_size="{2 * len(THREE.encode())}" '
        f'checksum="{hashlib.md5(content).hexdigest()}" sha256_checksum="{hashlib.sha256(content).hexdigest()}"/>'
        "</packages><collections/></nltk_data>"
    )
    assert ps.train(["nltk:treebank"], "collins2").info()["trees"] == 3
    assert "For owls only" in caplog.text
    assert (data[0] / "corpora/treebank.zip").exists()


def test_without_the_index_it_says_what_to_do(data):
    with pytest.raises(ps.InputError, match=r"python -m nltk\.downloader treebank"):
        ps.train("nltk:treebank")
    with pytest.raises(ps.InputError, match="only corpus known by name"):
        ps.train("nltk:brown")
