"""Decide a Dask table, partition by partition. Give the client a cluster's address to use more machines."""

import sys
from pathlib import Path

import dask.dataframe as dd
import pandas as pd
from dask.distributed import Client

from clingo_pref import RuleBase

COLUMNS = ["order", "fee", "fee_by", "status", "detail"]


def decided(partition: pd.DataFrame, rules: RuleBase) -> pd.DataFrame:
    rows = [
        (each.key, each.values.get("fee"), "; ".join(each.by.get("fee", ())), each.status, each.detail)
        for each in rules.decide_all(partition.to_dict("records"))
    ]
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)


if __name__ == "__main__":
    rules = RuleBase(files=[Path(__file__).with_name("shipping.lp")])
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        # As text, so that pandas neither turns the key 007 into 7, nor takes the text NA for a missing value.
        table = dd.read_csv(sys.argv[1], dtype=str, keep_default_na=False).repartition(npartitions=2)
        results = table.map_partitions(decided, rules, meta=dict.fromkeys(COLUMNS, object))
        print(results.compute().to_csv(index=False), end="")
