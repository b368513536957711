from django.urls import include, path

urlpatterns = [path("api/v1/", include("approvals.api.urls")), path("", include("approvals.web.urls"))]
