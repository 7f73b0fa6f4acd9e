"""Makes the example ``fpso``. Run: ``python -m siltools_data.fpso DIR [SIFS]``."""
