from django.urls import path

from . import customers, views

urlpatterns = [
    path("stoves/", views.stoves, name="stoves"),
    path("stoves/new/", views.stove, name="new-stove"),
    path("stoves/<uuid:stove_id>/", views.stove, name="stove"),
    path("photos/<uuid:photo_id>/", views.photo, name="photo"),
    path("photos/<uuid:photo_id>/remove/", views.remove_photo, name="remove-photo"),
    path("fuels/", views.fuels, name="fuels"),
    path("fuels/new/", views.fuel, name="new-fuel"),
    path("fuels/<uuid:fuel_id>/", views.fuel, name="fuel"),
    path("customers/", customers.customers, name="customers"),
    path("customers/new/", customers.customer, name="new-customer"),
    path("customers/<uuid:customer_id>/", customers.customer, name="customer"),
    path("instruments/", views.instruments, name="instruments"),
    path("instruments/new/", views.instrument, name="new-instrument"),
    path("instruments/<uuid:instrument_id>/", views.instrument, name="instrument"),
    path("calibrations/<uuid:calibration_id>/certificate/", views.certificate, name="certificate"),
    path("calibrations/<uuid:calibration_id>/remove/", views.remove_calibration, name="remove-calibration"),
]
