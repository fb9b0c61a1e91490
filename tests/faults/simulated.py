"""Months of outages, refusals, bounces and kills, in one process on a simulated clock.

A round has a day and a half of overlapping faults, and then one day without any. After each round,
every digest must have arrived. Only faults that a request or a task ran into are counted.
"""

import random
import re
from collections import Counter
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from html import unescape

from citewire.model.alerts import Alert
from citewire.model.people import Author
from citewire.model.schedule import Cadence, Schedule
from citewire.service.alerts import manage
from citewire.service.delivery import bounces, stop_address
from citewire.service.operations import maintenance, problems, status
from citewire.service.operations.jobs import JOBS, Queue
from citewire.service.operations.tick import dispatch
from citewire.service.subscribers import login
from citewire.store import digests, due, subscribers
from tests.catalogs import preprint, published
from tests.faults import outages
from tests.journals import MOSS, article
from tests.standins import StandIns
from tests.standins.mail_provider import mail_provider
from tests.visitors import Visitor
from tests.world import START, Time, World

QUILL = Author("Ada Quill", "11/1")
OPERATOR = "operator@example.com"
DOMAINS = ("example.org", "example.net")
READERS = [f"reader{number}@{domain}" for number in range(5) for domain in DOMAINS]
_HOUR = timedelta(hours=1)
_FAULTY_HOURS, _ROUND_HOURS = 36, 60
_LASTING = 12 * _HOUR
_NAMES = {
    "arxiv": "arXiv",
    "crossref": "Crossref",
    "dblp": "DBLP",
    "europe_pmc": "Europe PMC",
    "semantic_scholar": "Semantic Scholar",
    "openalex": "OpenAlex",
}
_HARMED = [Queue.NOTICES, Queue.MAIL, Queue.DIGESTS, Queue.GROUPS, Queue.CHAT, Queue.POLLS]


class Killed(BaseException):
    """No handler of Citewire's catches this."""


@dataclass
class Tally:
    faults: Counter = field(default_factory=Counter)
    days: int = 0
    digests: int = 0
    papers: int = 0
    resends: int = 0
    lasting: int = 0
    alerts: int = 0
    rightly_stopped: int = 0
    wrong: list = field(default_factory=list)
    """Empty if no promise was broken."""


@dataclass(eq=False)
class Outage:
    fault: outages.MailFault | outages.SourceFault
    start: datetime
    end: datetime
    target: str = ""
    rule: object = None
    hits: int = 0
    first_hit: datetime | None = None
    words: str | None = None
    """Set once it has lasted: a pattern for what the operator must be told."""


def simulated_run(folder, *, faults, seed=1, draw=outages.mixed):
    time = Time()
    with StandIns(time) as services, mail_provider(folder / "bounces", seed) as provider:
        settings = {"home": folder / "home", "operator_email": OPERATOR, **provider.settings}
        world = World(time, services, **settings)
        with closing(world.app):
            return _Run(world, provider, random.Random(seed), draw).until(faults)


class _Run:
    def __init__(self, world, provider, chance, draw):
        self.world, self.provider, self.chance, self.draw = world, provider, chance, draw
        self.app, self.time, self.tally = world.app, world.time, Tally()
        self.papers, self.articles, self.harms, self.dead = [], [], [], set()
        self.writes_left = None
        self.app.database.write = self._mortal(self.app.database.write)

    def until(self, faults):
        own = [
            preprint(1, -300, authors=(QUILL,), aliases=("dblp:journals/corr/P1",)),
            published(2, -400, authors=(QUILL,)),
        ]
        self.world.services.publish([*own, article(1, -300)])
        self.world.services.europe_pmc.empty_share = 0.2
        for email in READERS:
            self.world.subscribe(QUILL.name, email, QUILL.pid)
            self.world.follow("keyword", "beacon", email=email)
            self.world.follow("venue", MOSS[0], email=email)
            manage.add(self.app, self.world.subscriber(email).id, Alert("lantern", pubmed=True))
            self._choose_daily(email)
        self._hours(12)
        while self.tally.faults.total() < faults:
            self._round()
        expected = [*self.papers, *self.articles]
        self._hours(72)  # arXiv announces nothing at weekends.
        self._check_papers(expected)
        self.tally.days = (self.time.now - START).days
        self.tally.alerts = len(self.provider.to(OPERATOR))
        return self.tally

    def _choose_daily(self, email):
        def daily(chosen):
            return replace(chosen, schedule=Schedule(Cadence.DAILY, hour=12), length=30)

        with self.app.database.write() as session:
            row = subscribers.by_email(session, email)
            row.preferences = daily(row.preferences)
            if row.unsubscribed_at:
                row.unsubscribed_at = None
                due.restart(row, self.time.now)

    def _round(self):
        chance, now, told = self.chance, self.time.now, len(self.provider.to(OPERATOR))
        planned = []
        for fault in self.draw(chance):
            length = chance.choice([2, 6, 16, 30])
            start = now + chance.randrange(_FAULTY_HOURS - length) * _HOUR
            if fault in outages.MAIL:  # Aim it at a run of digests.
                run = now + (12 - now.hour) % 24 * _HOUR
                start = max(now, run - chance.randrange(length) * _HOUR)
            end = min(start + length * _HOUR, now + _FAULTY_HOURS * _HOUR)
            planned.append(Outage(fault, start, end))
        self.harms = [(queue, chance.random() < 0.8) for queue in chance.choices(_HARMED, k=20)]
        self._hours(_FAULTY_HOURS, planned)
        self.harms = []
        for outage in planned:
            self._cure(outage)
        self._restore_the_dead()
        self._hours(_ROUND_HOURS - _FAULTY_HOURS)
        self._check_digests()
        alerts = " ".join(" ".join(a.text.split()) for a in self.provider.to(OPERATOR)[told:])
        for outage in planned:
            if outage.words and not re.search(outage.words, alerts):
                self._wrong("no alert", outage)
        self._complain(chance.choice(READERS))

    def _hours(self, count, planned=()):
        step = 1 if planned else 3
        for _ in range(count // step):
            hour = self.time.now.replace(minute=0, second=0, microsecond=0)
            if hour.hour == 0:
                self._publish()
                maintenance.tidy(self.app)
            for outage in planned:
                if hour >= outage.end:
                    self._cure(outage)
                elif hour >= outage.start and not outage.rule:
                    self._begin(outage)
            self._work()
            bounces.read_configured(self.app)
            problems.report(self.app)
            for outage in (outage for outage in planned if outage.rule):
                self._observe(outage)
            self._check_stops()
            self.time.now = max(self.time.now, hour + step * _HOUR)

    def _publish(self):
        day = (self.time.now.date() - START.date()).days + 1
        for number in (100 + 2 * day, 101 + 2 * day):
            words = "".join(self.chance.choices("bcdfghklmnprstvz", k=20))
            self.papers.append(replace(preprint(number, day), title=f"Beacon {words} {number}"))
        self.world.services.publish(self.papers[-2:])
        # Only Crossref has the first of these, and only Europe PMC the second.
        in_pubmed = {"id": f"pmid:{number}", "title": f"Lantern {words}", "issns": ()}
        self.articles += [
            article(number, day, aliases=()),
            article(number, day, aliases=(), venue="Lamps", **in_pubmed),
        ]
        self.world.services.publish(self.articles[-2:])

    def _begin(self, outage):
        fault = outage.fault
        if isinstance(fault, outages.MailFault):
            choices = {outages.EVERYONE: [""], outages.DOMAIN: DOMAINS, outages.ONE: READERS}
            outage.target = self.chance.choice(choices[fault.scope])
            outage.rule = self.provider.fail(fault.stage, fault.reply, outage.target)
            self.dead |= {outage.target} if fault.is_dead else set()
        else:
            newest = self.papers[-4:-2] or [preprint(1, -300)]
            outage.target = self.chance.choice(newest).id if fault.only == "paper" else fault.only
            options = {"only": outage.target, "rate": fault.rate, "seed": self.chance.random()}
            outage.rule = self.world.services.fail(fault.service, fault.mode, 10**9, **options)

    def _cure(self, outage):
        if outage.rule and isinstance(outage.fault, outages.MailFault):
            self.provider.rules.remove(outage.rule)
        elif outage.rule:
            self.world.services.recover(outage.fault.service, outage.target)
        outage.rule, outage.start = None, outage.end

    def _work(self):
        """Run the tick and its tasks until nothing is due, and kill or lose some of the tasks."""
        idle, queued = 0, []
        while idle < 2:
            dispatch(self.app, lambda queue, ids: queued.append((queue, ids)))
            idle = 0 if queued else idle + 1
            while queued:
                self._run_task(*queued.pop(0))
            self.time.advance(seconds=40)
            if self.time.now.minute >= 30:
                return

    def _run_task(self, queue, ids):
        harm = next((harm for harm in self.harms if harm[0] is queue), None)
        if harm and self.chance.random() < 0.6:
            self.harms.remove(harm)
            if not harm[1]:
                self.tally.faults["lost task"] += 1
                return
            self.writes_left = self.chance.randrange(3 * len(ids) + 1)
        try:
            JOBS[queue].load()(self.app, ids)
        except Killed:
            self.tally.faults["kill"] += 1
        self.writes_left = None

    def _mortal(self, write):
        """Wrap transactions so that a killed task commits nothing more, even while it unwinds."""

        @contextmanager
        def mortal_write():
            with write() as session:
                yield session
                if self.writes_left == 0:
                    raise Killed
                self.writes_left = self.writes_left and self.writes_left - 1

        return mortal_write

    def _observe(self, outage):
        """Count an outage when it is first felt, and look for it once it has lasted."""
        fault, is_mail = outage.fault, isinstance(outage.fault, outages.MailFault)
        hits = outage.rule.hits if is_mail else 10**9 - outage.rule.times
        if hits == outage.hits:
            return
        if not outage.hits:
            outage.first_hit = self.time.now
            self.tally.faults[_kind(fault)] += 1
        outage.hits = hits
        if not outage.words and self.time.now - outage.first_hit >= _LASTING:
            outage.words = _words(fault)
            if outage.words:
                self.tally.lasting += 1
                self._check_shown(outage)

    def _check_shown(self, outage):
        found = status.status(self.app).problems
        topics = [topic for topic, detail in found.items() if re.search(outage.words, detail)]
        browser = self.world.browser
        page = unescape(browser.post(login.operator_link(self.app)).text)
        if not topics:
            self._wrong("not in status", outage)
        elif f'citewire_problem{{topic="{topics[0]}"}} 1' not in browser.get("/metrics").text:
            self._wrong("not in the metrics", outage)
        elif found[topics[0]] not in page:
            self._wrong("not on the operator's page", outage)

    def _check_stops(self):
        with self.app.database.read() as session:
            left = set(READERS) - {row.email for row in subscribers.active(session)}
        for email in left - self.dead:
            self._wrong("stopped wrongly", email)
            stop_address.restore(self.app, email)

    def _restore_the_dead(self):
        """The addresses work again, and the operator undoes their stops."""
        self.tally.rightly_stopped += len(stop_address.restore(self.app, None))
        self.dead.clear()

    def _complain(self, email):
        self.provider.complain(self.provider.to(email)[-1])
        bounces.read_configured(self.app)
        self.tally.faults["complaint"] += 1
        if not self.world.subscriber(email).has_unsubscribed:
            self._wrong("complaint ignored", email)
        with self.app.database.write() as session:  # They subscribe again.
            row = subscribers.by_email(session, email)
            row.unsubscribed_at = None
            row.due_at = row.preferences.schedule.next_after(self.time.now - timedelta(seconds=1))

    def _arrived(self, email):
        """Return the digests that arrived, and those that a spam filter bounced for good."""
        spam = [letter for letter, reply in self.provider.bounced if reply == outages.SPAM]
        letters = [letter for letter in spam + self.provider.letters if letter.to == email]
        return {letter.message["Message-ID"]: letter for letter in letters}

    def _check_digests(self):
        for email in READERS:
            row = self.world.subscriber(email)
            with self.app.database.read() as session:
                built = digests.creation_times(session, row.id, limit=10**6)
            if len(self._arrived(email)) != len(built):
                self._wrong("digest not delivered a day after the cure", email)
            if not row.due_at or self.time.now - built[0] > 25 * _HOUR:
                self._wrong("digest not built", email)

    def _check_papers(self, expected):
        self._check_digests()
        for email in READERS:
            mailed = Counter(
                t for letter in self._arrived(email).values() for t in self._titles(letter)
            )
            for paper in expected:
                if mailed[paper.title] != 1:
                    self._wrong(f"paper mailed {mailed[paper.title]} times", (paper.date, email))
        ids = [letter.message["Message-ID"] for letter in self.provider.letters if letter.is_digest]
        self.tally.digests, self.tally.resends = len(set(ids)), len(ids) - len(set(ids))
        self.tally.papers = len(expected)
        if self.tally.resends > self.tally.faults["kill"]:
            self._wrong("more resends than kills", self.tally.resends)

    def _titles(self, letter):
        """Return the titles in a mail, and in the alert's full list if it links to that."""
        titles = {*letter.titles, *letter.hits}
        for link in {link for link in letter.links if "?alert=" in link}:
            page = Visitor(self.world).open(link)
            titles.update(page.texts("//h3"))
            while page.texts("//a[@rel='next']"):
                titles.update(page.follow("Next").texts("//h3"))
        return titles

    def _wrong(self, what, detail):
        self.tally.wrong.append(f"{self.time.now:%m-%d %H:%M} {what}: {detail}")


def _kind(fault):
    if isinstance(fault, outages.MailFault):
        return "bounce" if fault.stage in ("bounce", "delay") else "refusal"
    if fault.only == "paper":
        return "poisoned batch"
    return "rate limit" if fault.mode == "429" else "partial outage" if fault.only else "outage"


def _words(fault):
    """Return a pattern for the operator's report, or None if no mail or poll fails for it."""
    if isinstance(fault, outages.MailFault):
        return None if fault.stage == "delay" else "mail server|came back|stopped after"
    if fault.mode == "stale" or fault.rate < 1:
        return None
    return "lookup fails|Semantic Scholar" if fault.only == "paper" else _NAMES[fault.service]
