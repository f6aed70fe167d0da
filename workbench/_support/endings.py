"""The endings of the files that can be written. The command line reads them without the writers."""

TABLES = (".csv", ".tsv", ".xlsx")
GRAPHS = (".graphml", ".gexf", ".wbg", *TABLES)
PARTITIONS = (*TABLES, ".json", ".graphml", ".gexf")
TREES = (".nwk", ".newick", ".csv")
