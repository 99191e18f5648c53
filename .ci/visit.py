"""Starts an installed lodf-viz, and fetches the page, its files, the examples, a lesson and the figures."""

import json
import re
import subprocess
import sys
from time import sleep
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener


def get(url):
    """The content, once the server's work on it is done."""
    for _ in range(1000):
        with build_opener(ProxyHandler({})).open(url, timeout=100) as response:
            content = response.read()
            if response.headers.get_content_type() != "application/json":
                return content
        assert "pending" in json.loads(content), (url, content)
        sleep(0.1)
    raise TimeoutError(url)


command = [sys.argv[1], "--port", "0", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = re.search(r"http://\S+", server.stdout.readline())[0]
        files = re.findall(r'(?:src|href)="(/[^"]+)"', get(address).decode())
        assert any("assets/" in file for file in files) and all(get(urljoin(address, file)) for file in files), files
        for query in ("", "grid=germany", "grid=texas", "lesson=1"):
            assert b"flow before" in get(f"{address}api/download/lines.csv?{query}")
        assert get(f"{address}api/download/figure.pdf?grid=germany&fail=446").startswith(b"%PDF")
        assert b"<html" in get(f"{address}api/download/page.html?grid=case5")
        print("The installed app runs.")
    finally:
        server.terminate()
