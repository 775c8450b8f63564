"""Driving the system's Firefox, which Playwright cannot, by its own protocol: Marionette."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

from tests.playground.browsers import PATIENCE

_OFFLINE = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "app.normandy.enabled": False,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.downloads.enabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}


def find_firefox():
    return shutil.which("firefox-esr") or shutil.which("firefox")


def eventually(check):
    """The first true value of a function."""
    deadline = time.monotonic() + PATIENCE / 1000
    while not (value := check()):
        assert time.monotonic() < deadline, "Firefox took too long"
        time.sleep(0.05)
    return value


class Firefox:
    """A session. Each message is its length, a colon, and JSON."""

    def __init__(self, stream):
        self._stream = stream
        self._receive()
        self.call("NewSession")

    def call(self, command, **arguments):
        message = json.dumps([0, 1, f"WebDriver:{command}", arguments]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._receive()
        assert error is None, error
        return result and result.get("value")

    def evaluate(self, expression):
        return self.call("ExecuteScript", script=f"return {expression}", args=[])

    def click(self, selector):
        self.call("ElementClick", id=self._find(selector))

    def type(self, selector, text):
        self.call("ElementSendKeys", id=self._find(selector), text=text)

    def drag(self, start, end):
        press, lift = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        to_start, to_end = (
            {"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in (start, end)
        )
        mouse = {"type": "pointer", "id": "mouse", "actions": [to_start, press, to_end, lift]}
        self.call("PerformActions", actions=[mouse])

    def _find(self, selector):
        (element,) = self.call("FindElement", using="css selector", value=selector).values()
        return element

    def _receive(self):
        length = b""
        while (byte := self._stream.read(1)) not in (b":", b""):
            length += byte
        return json.loads(self._stream.read(int(length)))


@contextmanager
def running_firefox(folder):
    """A Firefox whose profile and downloads are in a folder, and which asks nothing of the web."""
    downloads = {"browser.download.folderList": 2, "browser.download.dir": str(folder)}
    settings = _OFFLINE | downloads | {"marionette.port": 0}
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in settings.items())
    (folder / "user.js").write_text("".join(lines))
    command = [find_firefox(), "--headless", "--marionette", "--no-remote", "--profile", folder]
    environment = os.environ | {"HOME": str(folder), "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, **quiet) as process:

        def port():
            assert process.poll() is None, "Firefox did not start"
            file = folder / "MarionetteActivePort"
            return file.exists() and file.read_text().strip()

        try:
            address = "127.0.0.1", int(eventually(port))
            with (
                socket.create_connection(address, PATIENCE / 1000) as line,
                line.makefile("rwb") as stream,
            ):
                yield Firefox(stream)
        finally:
            process.terminate()
