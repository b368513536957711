"""Settings, from the environment. With none: SQLite and files in one folder, and tasks run in the process."""

import os
import secrets
import tempfile
from datetime import timedelta
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

import django_stubs_ext
import environ

from typeapproval import environment, warm

warm.begin()
django_stubs_ext.monkeypatch()
if _problems := list(environment.problems(os.environ)):
    raise SystemExit("\n".join(_problems))
env = environ.Env()

DATA_DIR = Path(env.str("DATA_DIR", "data")).resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)


def _kept_secret(path: Path) -> str:
    """Made on the first run. The link either places a whole file or fails, so processes that start together agree."""
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text()
    return path.read_text()


SECRET_KEY = os.environ.get("SECRET_KEY") or _kept_secret(DATA_DIR / "secret-key")
DEBUG = env.bool("DEBUG", False)

# The address under which people reach the installation. Links in e-mail and on documents use it.
SITE_URL = env.str("SITE_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost", *env.list("ALLOWED_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SITE_URL.startswith("https:")
if SECURE_SSL_REDIRECT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]
    SECURE_HSTS_SECONDS = 365 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
METRICS_TOKEN = env.str("METRICS_TOKEN", "")
SESSION_COOKIE_AGE = 12 * 3600

if env.str("DATABASE_URL", ""):
    DATABASES = {"default": {**env.db("DATABASE_URL"), "CONN_MAX_AGE": 3600, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "db.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # SQLite has no row locks. Taking the write lock at the start of a transaction gives the same order.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    from psycopg import IsolationLevel

    # A service reads again after it has got its lock, which is of no use under a server's stricter default.
    _given = DATABASES["default"].get("OPTIONS", {})
    DATABASES["default"]["OPTIONS"] = {"connect_timeout": 5, **_given, "isolation_level": IsolationLevel.READ_COMMITTED}

REDIS_URL = env.str("REDIS_URL", "")
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_TASK_ALWAYS_EAGER = not REDIS_URL
CELERY_TASK_DEFAULT_QUEUE = env.str("QUEUE_NAME", "typeapproval")
# Each kind of work has a queue, so that workers of its own keep a long list or a PDF from delaying a verdict.
QUEUES = {
    "calculations": CELERY_TASK_DEFAULT_QUEUE,
    **{name: f"{CELERY_TASK_DEFAULT_QUEUE}.{name}" for name in ("documents", "lists")},
}
CELERY_TASK_ROUTES = {
    **{f"approvals.{task}": {"queue": QUEUES["documents"]} for task in ("document", "import", "announce", "mail")},
    "approvals.productionlist": {"queue": QUEUES["lists"]},
}
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_DB_REUSE_MAX = 10_000  # Otherwise each task connects anew, which takes longer than a calculation.
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# The database knows which jobs are open, and the sweep sends them again, so Redis need not track the messages in hand.
# If it did, a worker would die on acknowledging one over a connection that has been lost meanwhile.
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "ack_emulation": False,
    # A request waits for the broker only briefly, be it down or silent.
    "socket_connect_timeout": 2,
    "socket_timeout": 5,
    "max_retries": 0,
}
if REDIS_URL.startswith("rediss:"):  # Left to itself, Celery accepts any certificate.
    CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": "required"}
CELERY_BEAT_SCHEDULE = {"sweep": {"task": "approvals.sweep", "schedule": 15.0, "options": {"expires": 15}}}
# A job that has not moved for this long is queued again.
STALE_JOB_SECONDS = env.int("STALE_JOB_SECONDS", 30)

# Without EMAIL_URL nothing is sent, and an invitation's link is passed on by hand.
EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
if env.str("EMAIL_URL", ""):
    vars().update(env.email("EMAIL_URL"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", "typeapproval@localhost")

INSTALLED_APPS = [
    "approvals",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
]
MIDDLEWARE = [
    "typeapproval.logs.middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "approvals.http.AccessMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "typeapproval.urls"
WSGI_APPLICATION = "typeapproval.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.jinja2.Jinja2",
        "DIRS": [Path(__file__).resolve().parents[1] / "approvals/templates"],
        "OPTIONS": {
            "environment": "approvals.templating.environment",
            "context_processors": [
                "django.contrib.messages.context_processors.messages",
                "approvals.web.context.installation",
                "approvals.web.context.visitor",
            ],
        },
    }
]

AUTH_USER_MODEL = "approvals.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
PASSWORD_RESET_TIMEOUT = 3600
# Wrong passwords and wrong codes count together, for the account. Behind a proxy, all addresses look alike.
AXES_LOCKOUT_PARAMETERS = ["username"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_SENSITIVE_PARAMETERS = ["username", "code", "csrfmiddlewaretoken"]
AXES_LOCKOUT_TEMPLATE = "locked_out.html"
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "work"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

LANGUAGE_CODE = "en-gb"
TRANSLATIONS = Path(env.str("TRANSLATIONS", "") or DATA_DIR / "translations")
LANGUAGES = [(code, code) for code in (LANGUAGE_CODE, *sorted(path.stem for path in TRANSLATIONS.glob("*.po")))]
TIME_ZONE = env.str("TIME_ZONE", "UTC")
USE_TZ = True
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
DEMO_NOTICE = DATA_DIR / "demo-notice.txt"
MEDIA_ROOT = DATA_DIR / "files"
if env.str("S3_URL", ""):
    _store = urlsplit(env.str("S3_URL"))
    _bucket, _, _folder = _store.path.strip("/").partition("/")
    STORAGES = {
        "default": {
            "BACKEND": "storages.backends.s3.S3Storage",
            "OPTIONS": {
                "endpoint_url": f"{_store.scheme}://{_store.netloc.rpartition('@')[2]}",
                "access_key": unquote(_store.username or ""),
                "secret_key": unquote(_store.password or ""),
                "region_name": parse_qs(_store.query).get("region", ["us-east-1"])[0],
                "bucket_name": _bucket,
                "location": _folder,
                "addressing_style": "path",
                "file_overwrite": False,
                "max_memory_size": 2**24,
            },
        },
        "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
    }
FILE_UPLOAD_PERMISSIONS = 0o600
MAX_UPLOAD_BYTES = 200 * 2**20
MAX_LIST_BYTES = 2 * 2**30
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 3000
API_REQUESTS_PER_MINUTE = env.int("API_REQUESTS_PER_MINUTE", 1200)

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["approvals.api.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["approvals.api.rendering.JsonRenderer"],
    "DEFAULT_PARSER_CLASSES": ["approvals.api.limits.JsonParser", "rest_framework.parsers.MultiPartParser"],
    "DEFAULT_THROTTLE_CLASSES": ["approvals.api.limits.Throttle"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "approvals.api.description.AutoSchema",
    "EXCEPTION_HANDLER": "approvals.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "typeapproval",
    "DESCRIPTION": "Vehicle emission type approval.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "typeapproval.logs.Formatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["console"], "level": env.str("LOG_LEVEL", "") or "WARNING"},
    "loggers": {
        # A refused request is an answer, not a fault.
        **{name: {"level": "ERROR"} for name in ("django.request", "fontTools", "axes")},
        # These would log each step of a layout, or the headers of a request to the file store.
        **{
            name: {"level": "WARNING"} for name in ("weasyprint", "weasyprint.progress", "botocore", "boto3", "urllib3")
        },
    },
}
