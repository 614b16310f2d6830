"""One code base, two sizes: SQLite and eager tasks by default, PostgreSQL and Celery workers when configured.

docs/deployment.md lists the environment variables.
"""

from datetime import timedelta
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from . import collector, machine, variables

machine.check_processor()
machine.point_to_pango()
collector.collect_less_often()

env = variables.Variables()
DATA_DIR, SECRET_KEY = env.data_folder()
_PACKAGE = Path(__file__).resolve().parent
# A checkout keeps these at its top, and a wheel inside this package.
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent

DEBUG = env.flag("WBT_DEBUG", False)
BASE_URL = env.read("WBT_BASE_URL", variables.base_url, "")
# wbt_site.middleware.Gate does the checking, because it also admits any IP address.
ALLOWED_HOSTS = ["*"]
HOST_NAMES: list[str] = env.read("WBT_ALLOWED_HOSTS", variables.host_names, [])
CSRF_TRUSTED_ORIGINS = [BASE_URL] if BASE_URL else []
API_REQUESTS_PER_MINUTE = env.whole("WBT_API_RATE", 600, least=1)
SWEEP_SECONDS = env.number("WBT_SWEEP_SECONDS", 15, least=0.01, most=10**9, unit="s")
BACKUP_HOURS = env.number("WBT_BACKUP_HOURS", 24, least=0, most=8760, unit="h")
BACKUP_KEEP: tuple[int, ...] = env.read("WBT_BACKUP_KEEP", variables.backups_kept, (7, 4, 12))
BACKUP_COPY_DIR = env.read("WBT_BACKUP_COPY_DIR", partial(variables.second_folder, apart_from=DATA_DIR), None)

HTTPS = env.flag("WBT_HTTPS", BASE_URL.startswith("https://"))
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 86_400 if HTTPS else 0
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if HTTPS else None
SECURE_SSL_HOST = urlsplit(BASE_URL).netloc if BASE_URL.startswith("https://") else None
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
CSRF_FAILURE_VIEW = "wbt_site.pages.csrf_failure"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "apps.reports",
    "apps.accounts",
    "apps.jobs",
    "apps.catalog",
    "apps.testsets",
    "apps.imports",
    "apps.review",
    "apps.inventory",
    "apps.studies",
    "apps.api",
    "apps.operations",
    "wbt_site",
]
MIDDLEWARE = [
    "wbt_site.middleware.Gate",
    "django.middleware.security.SecurityMiddleware",
    "wbt_site.static_files.CompressedFiles",
    "wbt_site.compression.CompressedPages",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    # Before the CSRF check, so that a stranger's upload is refused without being stored.
    "apps.accounts.access.AccessMiddleware",
    "apps.jobs.middleware.WorkMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "wbt_site.urls"
WSGI_APPLICATION = "wbt_site.wsgi.application"
FORM_RENDERER = "apps.accounts.form_parts.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "apps.reports.filters",
                "apps.accounts.guard.tags",
            ],
        },
    }
]


def sqlite(path: Path | str) -> dict[str, Any]:
    # Full sync, so that a saved reading survives a power cut. Writers queue instead of failing.
    options = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": options}


_database = env.read("DATABASE_URL", variables.database, sqlite(DATA_DIR / "wbt.sqlite3"), secret=True)
if "sqlite" in _database["ENGINE"]:
    _database = sqlite(_database["NAME"])
else:
    _database.setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.read("REDIS_URL", variables.redis_url, "", secret=True)
CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_TASK_ALWAYS_EAGER = not REDIS_URL
CELERY_TASK_EAGER_PROPAGATES = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_TIME_LIMIT = 900
# Work that shows no progress for this long has hung.
WORK_STALL_SECONDS = 300
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 5}
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "apps.accounts.access.LabBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
# A lab shares one address, so only the pair of name and address is locked.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_CLIENT_IP_CALLABLE = "apps.accounts.access.client_address"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fr", "Français"), ("es", "Español")]
LANGUAGE_COOKIE_AGE = 365 * 86_400
LOCALE_PATHS = [ASSETS / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

_plotly = find_spec("plotly")
assert _plotly and _plotly.origin
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static", ("plotly", Path(_plotly.origin).parent / "package_data")]
STORAGES = {"staticfiles": {"BACKEND": "wbt_site.static_files.VersionedStorage"}}
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 30 * 86_400

DATA_UPLOAD_MAX_MEMORY_SIZE = 21 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 20_000
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "apps.jobs.uploads.SharedFileHandler",
]

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["apps.api.access.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["apps.api.access.RoleAndScope"],
    "DEFAULT_THROTTLE_CLASSES": ["apps.api.access.TokenThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["apps.api.wire.StrictJson"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "apps.api.wire.RouteDecides",
    "DEFAULT_PAGINATION_CLASS": "apps.api.wire.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "apps.api.schema.Schema",
    "EXCEPTION_HANDLER": "apps.api.errors.handle",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "WBT Lab",
    "DESCRIPTION": "Test sets, approved results and inventory submissions of a cookstove testing center.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"validatorUrl": None, "defaultModelsExpandDepth": 0},
    "POSTPROCESSING_HOOKS": ["apps.api.schema.add_documents"],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "apps": {"level": "INFO"},
        "wbt_site": {"level": "INFO"},
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        **{name: {"level": "ERROR"} for name in ("weasyprint", "fontTools", "waitress.queue")},
    },
}

env.refuse_problems()  # last, when every variable has been read
