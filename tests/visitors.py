"""Someone at the site without scripts, who sends only what a page's forms hold."""

from urllib.parse import urljoin

from lxml import html

from tests.world import ADA


def _surroundings(button):
    return next(button.iterancestors("li"), button.getparent())


class Visitor:
    def __init__(self, world):
        self.world, self.client = world, world.new_browser()

    def open(self, address):
        return self._land(self.client.get(address))

    def press(self, label, near="", files=None, **fields):
        """Fill in the form of the first such button, within an element that says `near`."""
        buttons = self.page.xpath(
            "//button[normalize-space() = $label]"
            "[contains(ancestor::*[self::li or self::form or self::details][last()], $near)"
            " or contains(../.., $near) and ../../self::div]",
            label=label,
            near=near,
        )
        buttons.sort(key=lambda button: near not in _surroundings(button).text_content())
        button, values = buttons[0], {}
        owner = self.page.xpath("//form[@id = $id]", id=button.get("form", ""))
        form = owner[0] if owner else next(button.iterancestors("form"))
        outside = {
            i.name: i.value for i in self.page.xpath("//input[@form = $id]", id=form.get("id", ""))
        }
        assert fields.keys() <= {*form.inputs.keys(), *outside}
        for name, value in [*form.form_values(), *outside.items()]:
            values.setdefault(name, []).append(value)
        if button.get("name"):
            values[button.get("name")] = button.get("value")
        action = urljoin(self.address, button.get("formaction") or form.get("action") or "")
        if form.method == "GET":
            return self._land(self.client.get(action, params=values | fields))
        return self._land(self.client.post(action, data=values | fields, files=files))

    def follow(self, label):
        """Open the first link that says this."""
        [link, *_] = self.page.xpath("//a[starts-with(normalize-space(), $label)]", label=label)
        return self.open(urljoin(self.address, link.get("href")))

    def log_in(self, email=ADA):
        self.open("/account").press("Send the link", email=email)
        links = [
            link for letter in self.world.later() for link in letter.links if "/login/" in link
        ]
        self.open(links[-1]).press(f"Continue as {email}")
        return self

    def texts(self, path):
        return [" ".join(element.text_content().split()) for element in self.page.xpath(path)]

    def _land(self, response):
        self.status, self.address = response.status_code, str(response.url)
        self.last_request = response.request
        self.page = html.fromstring(response.text)
        self.text = " ".join(self.page.text_content().split())
        self.heading = self.texts("//h1")[0]
        return self
