"""Settings, routes, the Celery application and the command line."""
