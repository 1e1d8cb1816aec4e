"""The page, as a user handles it and as a test inspects it."""

from playwright.sync_api import expect

from dsvm_core import Scenario

expect.set_options(timeout=90_000)

# The modules that the page itself runs, for looking at what is on show.
EXPOSE = """() => {
  const [{ player }, { state, inUse, same }] = [dsvmModules["model/player.js"], dsvmModules["model/state.js"]];
  const upToDate = () => Boolean(player.frame) && same(player.frame.run.scenario, inUse());
  Object.assign(window, { player, state, inUse, upToDate });
}"""


FIRST = Scenario(finish="arrival")  # the paper's example, as the page runs it


class Dashboard:
    def __init__(self, page, url):
        self.page = page
        self.errors, self.requests = [], []
        page.set_default_timeout(90_000)
        self._listeners = []
        self.on("console", lambda message: message.type == "error" and self.logged(message))
        self.on("pageerror", lambda error: self.errors.append(error.stack))
        self.on("request", lambda request: self.requests.append(request.url))
        page.goto(url)
        self.attach()

    def on(self, event, listener):
        self._listeners.append((event, listener))
        self.page.on(event, listener)

    def stop_listening(self):
        for event, listener in self._listeners:
            self.page.remove_listener(event, listener)

    def logged(self, message):
        self.errors.append(f"{message.text} {message.location['url']}")

    def attach(self):
        self.page.wait_for_function("window.dsvmModules?.['page.js']")
        self.page.evaluate(EXPOSE)
        self.until("state.scenario.version")

    def reload(self):
        self.page.reload()
        self.attach()

    def __call__(self, expression):
        return self.page.evaluate(expression)

    def until(self, expression):
        self.page.wait_for_function(expression)

    def solved(self):
        """Waits for the run of the present settings, and gives its verdict."""
        self.until("upToDate() && player.run.scores && document.querySelector('#status').dataset.state === 'done'")
        return self("player.run.verdict.status")

    def explained(self):
        """Waits for the landscape of the present settings, and gives the verdict."""
        status = self.solved()
        self.until("dsvmModules['model/why.js'].isWhyCurrent()")
        return status

    def excuse(self, *fragments):
        """Chromium logs each failed request, even one that the page expects."""
        self.errors[:] = [error for error in self.errors if not any(fragment in error for fragment in fragments)]

    def reach(self, selector):
        """Unfolds Advanced or the menu that holds a control."""
        self.page.wait_for_selector(selector, state="attached")
        folded = self.page.locator(f"details:not([open]):has({selector}) > summary")
        if folded.count():
            folded.first.click()
        return self.page.locator(selector)

    def control(self, id):
        return self.reach(f"#{id}")

    def press(self, selector):
        self.reach(selector).click()

    def example(self, name):
        self.show("Questions")
        self.page.click(f".example-tile[value={name}]")

    def type(self, **settings):
        for name, value in settings.items():
            box = self.control(f"set-{name}")
            box.fill(str(value))
            box.press("Enter")
            if not isinstance(value, str):
                self.until(f"state.scenario.{name} === {value}")

    def pick(self, id, label):
        self.control(id).click()
        self.page.locator(".dash-dropdown-content").get_by_text(label).first.click()

    def choose(self, name, label):
        control = self.control(f"set-{name}")
        if name in ("dataset", "topology"):
            control.click()
            return self.page.locator("#picker .tile", has_text=label).first.click()
        control.select_option(control.locator("option", has_text=label).first.get_attribute("value"))

    def show(self, view):
        self.page.locator("#views").get_by_role("button", name=view).click()

    def sweep_coarsely(self):
        """Sweep starts when it is opened. A full grid has the same parts, and takes long."""
        self("dsvmModules['features/views/dash.js'].studies.sweep = { steps: 3 }")

    def race_only(self, method):
        """Compare starts when it is opened. A race of one has the same parts, and is soon over."""
        self(f"dsvmModules['features/views/dash.js'].studies.compare = {{ methods: ['{method}'] }}")

    def measure(self, name):
        self.page.select_option("#measure", name)
        if name != "scores":
            self.until(f"document.querySelector('#{name} .graph').data")

    def box(self, selector):
        return self.page.locator(selector).first.bounding_box()

    def give_file(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.page.click(button)
        chooser.value.set_files(path)

    def upload(self, path):
        self.page.click("#open-file")
        self.give_file("#file-choose", path)
        expect(self.page.locator("#file-preview h3")).to_contain_text(path.name)
        self.page.click("#file-use")
        self.until("state.scenario.dataset === 'file'")

    def give_files(self, paths):
        """Takes files through the dialog untouched, and waits for their run."""
        name = f"{len(paths)} files" if len(paths) > 1 else paths[0].name
        self.page.click("#open-file")
        self.give_file("#file-choose", paths)
        expect(self.page.locator("#file-preview h3")).to_contain_text(name)
        self.page.click("#file-use")
        self.until(f"state.scenario.file?.name === '{name}'")
        self.solved()

    def download(self, button):
        with self.page.expect_download() as download:
            self.page.click(button)
        return download.value.path()

    def scrub(self, frame):
        """−1 is the last frame."""
        frame %= self("player.run.count")
        self.page.locator("#scrubber").fill(str(frame))
        self.until(f"!player.playing && Math.round(player.frame.position) === {frame}")

    def traces(self, chart):
        return self(
            f"""(document.querySelector('#{chart} .js-plotly-plot')?.data ?? []).map(({{ name, x, y }}) =>
                ({{ name, x: Array.from(x ?? []), y: Array.from(y ?? []) }}))"""
        )

    def centre(self, selector):
        self.page.wait_for_selector(selector, state="attached")
        box = self.page.evaluate(
            "(selector) => document.querySelector(selector).getBoundingClientRect().toJSON()", selector
        )
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()

    def swipe(self, start, end):
        """A real touch, which Playwright has no call for."""
        device = self.page.context.new_cdp_session(self.page)
        for step in range(7):
            point = {axis: a + (b - a) * step / 6 for axis, a, b in zip("xy", start, end, strict=True)}
            device.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]}
            )
        device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
