"""Settings, from `CITEWIRE_*` in the environment or in `.env`."""

import io
import logging
import os
from collections.abc import Callable
from difflib import get_close_matches
from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from dotenv import dotenv_values
from platformdirs import user_data_path
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    IPvAnyNetwork,
    SecretStr,
    ValidationError,
    ValidationInfo,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from citewire.formats.encoding import decode
from citewire.mail.addresses import normalise, on_the_wire, parse_sender
from citewire.mail.imap import ImapFolder
from citewire.mail.transport import SmtpServer
from citewire.model.errors import InputError

_log = logging.getLogger(__name__)

OIDC_METADATA = "/.well-known/openid-configuration"
_PREFIX = "CITEWIRE_"
_LOOPBACK = (ip_network("127.0.0.1"), ip_network("::1"))


def _web_address(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("write an address that starts with http:// or https://")
    return url.rstrip("/")


def _encrypted(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme != "https" and parts.hostname not in ("localhost", "127.0.0.1", "::1"):
        raise ValueError(
            "write an address that starts with https://, because secrets are sent there"
        )
    return url


def _issuer(url: str) -> str:
    """Providers show the address of their metadata more often than that of the issuer."""
    return url.removesuffix(OIDC_METADATA)


def _leaves_a_way_in(has_links: bool, others: ValidationInfo) -> bool:
    if not has_links and not others.data.get("oidc_issuer", True):
        raise ValueError(f"nobody could sign in, so also set {_PREFIX}OIDC_ISSUER")
    return has_links


def _together_with(name: str) -> AfterValidator:
    def check(value: str | None, others: ValidationInfo) -> str | None:
        if bool(value) != bool(others.data.get(name, value)):
            raise ValueError(f"set both this and {_PREFIX}{name.upper()}, or neither")
        return value

    return AfterValidator(check)


def _scheme(*examples: str) -> AfterValidator:
    def check(url: SecretStr) -> SecretStr:
        if not url.get_secret_value().startswith(examples):
            raise ValueError(f"write a URL that starts with {' or '.join(examples)}")
        return url

    return AfterValidator(check)


def _accepted_by(parse: Callable[[str], object]) -> AfterValidator:
    def check(value: SecretStr | str) -> SecretStr | str:
        try:
            parse(value if isinstance(value, str) else value.get_secret_value())
        except InputError as error:
            raise ValueError(str(error)) from None
        return value

    return AfterValidator(check)


def _usual_processes() -> int:
    """One for each core that this process may use, up to eight."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


_WebAddress = Annotated[str, AfterValidator(_web_address)]
_Seconds = Annotated[float, Field(ge=0, le=3600)]
_DatabaseUrl = Annotated[
    SecretStr, _scheme("sqlite:///", "postgresql://", "postgres://", "postgresql+psycopg://")
]
_BrokerUrl = Annotated[SecretStr, _scheme("redis://", "rediss://", "redis+socket://", "sqla+")]
_Address = Annotated[str, _accepted_by(on_the_wire), AfterValidator(on_the_wire)]
_Account = Annotated[str, _accepted_by(normalise), AfterValidator(normalise)]
_Domain = Annotated[
    str,
    BeforeValidator(lambda domain: "someone@" + domain.lstrip("@")),
    _accepted_by(normalise),
    AfterValidator(lambda address: normalise(address).partition("@")[2]),
]
_Words = BeforeValidator(lambda v: v.replace(",", " ").split() if isinstance(v, str) else v)


class Settings(BaseSettings):
    """Every setting of an installation. docs/reference.md gives the meaning of each."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, frozen=True)

    home: Annotated[Path, AfterValidator(lambda path: path.expanduser().absolute())] = Field(
        default_factory=lambda: user_data_path("citewire", appauthor=False)
    )
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=1, le=65535)
    base_url: _WebAddress | None = None
    database_url: _DatabaseUrl | None = None
    broker_url: _BrokerUrl | None = None
    smtp_url: Annotated[SecretStr, _accepted_by(SmtpServer.from_url)] | None = None
    smtp_connections: int = Field(3, ge=1, le=100)
    smtp_ehlo_name: _Domain | None = None
    oauth_token_url: Annotated[_WebAddress, AfterValidator(_encrypted)] | None = None
    oauth_client_id: Annotated[str | None, _together_with("oauth_token_url")] = None
    oauth_client_secret: SecretStr | None = None
    oauth_refresh_token: SecretStr | None = None
    oauth_scope: str | None = None
    mail_from: Annotated[str, _accepted_by(parse_sender)] | None = None
    mail_per_minute: float | None = Field(None, gt=0)
    bounce_address: _Address | None = None
    bounce_mailbox: Path | None = None
    bounce_imap_url: Annotated[SecretStr, _accepted_by(ImapFolder.from_url)] | None = None
    dkim_key_file: Path | None = None
    dkim_selector: str = Field("citewire", pattern=r"^[A-Za-z0-9.-]+$")
    operator_email: _Address | None = None
    secret_key: SecretStr | None = None
    old_secret_keys: SecretStr | None = None
    metrics_token: SecretStr | None = None
    api_token: SecretStr | None = None
    signup_domains: Annotated[tuple[_Domain, ...], NoDecode, _Words] = ()
    members_only: bool = False
    operators: Annotated[tuple[_Account, ...], NoDecode, _Words] = ()
    oidc_issuer: (
        Annotated[_WebAddress, AfterValidator(_issuer), AfterValidator(_encrypted)] | None
    ) = None
    oidc_client_id: Annotated[str | None, _together_with("oidc_issuer")] = None
    oidc_client_secret: SecretStr | None = None
    oidc_name: str = "your institution"
    signin_links: Annotated[bool, AfterValidator(_leaves_a_way_in)] = True
    trusted_proxies: Annotated[tuple[IPvAnyNetwork, ...], NoDecode, _Words] = _LOOPBACK
    requests_per_hour: int = Field(60, ge=1)
    keep_digests_days: int | None = Field(None, ge=1, le=36_500)
    log_format: Literal["text", "json"] = "text"
    offline: bool = False
    worker_processes: int = Field(default_factory=_usual_processes, ge=1, le=256)
    embedding_model: Annotated[str, AfterValidator(lambda name: "" if name == "off" else name)] = (
        "Xenova/all-MiniLM-L6-v2"
    )

    contact: Annotated[str, Field(pattern=r"^[ -~]+$")] | None = None
    arxiv_categories: Annotated[
        tuple[Annotated[str, Field(pattern=r"^[a-z-]+(\.[A-Za-z-]+)?$")], ...], NoDecode, _Words
    ] = ()
    arxiv_feed_url: _WebAddress = "https://rss.arxiv.org"
    arxiv_oai_url: _WebAddress = "https://oaipmh.arxiv.org/oai"
    arxiv_api_url: _WebAddress = "https://export.arxiv.org/api/query"
    arxiv_html: bool = True
    arxiv_html_url: _WebAddress = "https://arxiv.org/html"
    arxiv_interval: _Seconds | None = None
    biorxiv_categories: Annotated[
        tuple[Annotated[str, Field(pattern=r"^(bio|med)rxiv(\.[a-z-]+)?$")], ...], NoDecode, _Words
    ] = ()
    biorxiv_url: _WebAddress = "https://api.biorxiv.org"
    biorxiv_interval: _Seconds | None = None
    crossref_url: _WebAddress = "https://api.crossref.org"
    crossref_interval: _Seconds | None = None
    crossref_daily_requests: int | None = Field(None, ge=1)
    europe_pmc_url: _WebAddress = "https://www.ebi.ac.uk/europepmc/webservices/rest"
    europe_pmc_interval: _Seconds | None = None
    europe_pmc_daily_requests: int | None = Field(None, ge=1)
    dblp_api: Literal["sparql", "classic"] = "sparql"
    dblp_sparql_url: _WebAddress = "https://sparql.dblp.org/sparql"
    dblp_url: _WebAddress = "https://dblp.org"
    dblp_interval: _Seconds | None = None
    semantic_scholar_url: _WebAddress = "https://api.semanticscholar.org/graph/v1"
    semantic_scholar_key: SecretStr | None = None
    semantic_scholar_interval: _Seconds | None = None
    semantic_scholar_daily_requests: int | None = Field(None, ge=1)
    hugging_face_url: _WebAddress = "https://huggingface.co/api"
    orcid_url: _WebAddress = "https://pub.orcid.org/v3.0"
    zotero_url: _WebAddress = "https://api.zotero.org"
    openalex_url: _WebAddress = "https://api.openalex.org"
    openalex_key: SecretStr | None = None
    openalex_interval: _Seconds | None = None
    openalex_daily_requests: int | None = Field(None, ge=1)

    summary_url: _WebAddress | None = None
    summary_model: Annotated[str | None, _together_with("summary_url")] = None
    summary_key: SecretStr | None = None
    summary_daily_requests: int = Field(1000, ge=1)

    @property
    def site(self) -> str:
        """The URL that every link in pages and mail starts with."""
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        return self.base_url or f"http://{f'[{host}]' if ':' in host else host}:{self.port}"

    @property
    def database(self) -> str:
        """The database's URL, with its password."""
        return reveal(self.database_url) or f"sqlite:///{self.home / 'citewire.db'}"

    @property
    def broker(self) -> str:
        """The broker's URL, with its password."""
        return reveal(self.broker_url) or f"sqla+sqlite:///{self.home / 'broker.db'}"


def reveal(secret: SecretStr | None) -> str | None:
    """Returns the text of a secret setting, or None if it is not set."""
    return secret.get_secret_value() if secret else None


def load_settings() -> Settings:
    """Reads the settings from the environment and `.env`, and warns of unknown names."""
    for warning in unknown_settings():
        _log.warning("%s", warning)
    try:
        return Settings(**{n: v for n, v in _dotenv().items() if n in Settings.model_fields})
    except ValidationError as error:
        # Values stay out of the message: several of them hold passwords.
        faults = (
            f"{_PREFIX}{str(fault['loc'][0]).upper()}: {fault['msg'].removeprefix('Value error, ')}"
            for fault in error.errors()
        )
        raise InputError(
            f"{'; '.join(faults).rstrip('.')}. Correct it in the environment or in .env."
        ) from None


def unknown_settings() -> list[str]:
    """Returns a sentence for each `CITEWIRE_*` name that is no setting, with the nearest one."""
    names = {name[len(_PREFIX) :].lower() for name in os.environ if _is_ours(name)}
    sentences = []
    for name in sorted((names | _dotenv().keys()) - Settings.model_fields.keys()):
        [nearest] = get_close_matches(name, Settings.model_fields, n=1, cutoff=0)
        sentences.append(
            f"{_PREFIX}{name.upper()} is not a setting, and is ignored. "
            f"The nearest is {_PREFIX}{nearest.upper()}."
        )
    return sentences


def _is_ours(name: str) -> bool:
    return name.upper().startswith(_PREFIX)


def _dotenv() -> dict[str, Any]:
    """Returns what `.env` sets and the environment does not. The file may be in any encoding."""
    file = Path(".env")
    if not file.is_file():
        return {}
    values = dotenv_values(stream=io.StringIO(decode(file.read_bytes())))
    return {
        name.upper().removeprefix(_PREFIX).lower(): value
        for name, value in values.items()
        if value and _is_ours(name) and not os.environ.get(name.upper())
    }
