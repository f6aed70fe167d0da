"""What the other packages may use of `datasets` beyond its public names."""

from workbench.datasets._catalogue import CATALOGUE, PROJECT_DATASETS, SUFFIXES
from workbench.datasets._downloads import cache_folder
from workbench.datasets._sources import read_file_or_dataset

__all__ = ["CATALOGUE", "PROJECT_DATASETS", "SUFFIXES", "cache_folder", "read_file_or_dataset"]
