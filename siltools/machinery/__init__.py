"""Machinery safety: ISO 13849-1 and IEC 62061, crisp and fuzzy (Sohani 2013).

>>> need = required_level(0.7, "F2", "P2")
>>> need.pl, need.fuzzy_pl, matrix_sil(se=3, fr=5, pr=3, av=5)
('e', 'e', 2)
>>> channel = channel_mttfd([wear_mttfd(b10d=2e6, nop=175_200), 150])
>>> level = category_level("3", channel, dc_avg=0.9, ccf_score=70)
>>> round(channel), level.pl
(65, 'e')
"""

from siltools.machinery.architectures import architecture_pfh
from siltools.machinery.categories import CategoryLevel, category_level, category_pfh
from siltools.machinery.channels import (
    average_dc,
    channel_mttfd,
    operations_per_year,
    symmetrised_mttfd,
    wear_mttfd,
)
from siltools.machinery.fuzzy_validation import fuzzy_pfh
from siltools.machinery.levels import pl_of_pfh, sil_of_pl
from siltools.machinery.required import RequiredLevel, matrix_sil, required_level

__all__ = [
    "CategoryLevel",
    "RequiredLevel",
    "architecture_pfh",
    "average_dc",
    "category_level",
    "category_pfh",
    "channel_mttfd",
    "fuzzy_pfh",
    "matrix_sil",
    "operations_per_year",
    "pl_of_pfh",
    "required_level",
    "sil_of_pl",
    "symmetrised_mttfd",
    "wear_mttfd",
]
