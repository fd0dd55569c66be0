from hypothesis import HealthCheck, settings

pytest_plugins = ["pytester"]

# Seeded, so that a red build is never bad luck; no deadline, since no test may depend on speed.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
