"""Starts an installed lodf-viz, and fetches the page, its files, the examples and a figure."""

import json
import re
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

command = [sys.argv[1], "--port", "0", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = re.search(r"http://\S+", server.stdout.readline())[0]

        def get(path):
            while (body := build_opener(ProxyHandler({})).open(address + path).read()).startswith(b'{"pending"'):
                pass
            return body

        files = re.findall(r'"/(assets/[^"]+)"', get("").decode())
        assert "assets/js/app.js" in files and all(map(get, files)), files
        for query in ("", "grid=germany", "grid=texas", "lesson=1"):
            answer = json.loads(get(f"api/scene?{query}"))
            assert answer.get("problems") == [], answer.get("error") or answer["problems"]
        assert get("api/download/figure.pdf").startswith(b"%PDF")
        assert b"page-data" in get("api/download/page.html")
        print("The installed app runs.")
    finally:
        server.terminate()
