#!/usr/bin/env python3
"""Runs a built Lion binary over the partitions of a file with Spark's `pipe`.

Usage: pipe.py BINARY RECORDS.jsonl [MASTER]

The answers are compared with those of the binary alone on the whole file.
"""
import shlex
import subprocess
import sys
from itertools import zip_longest
from pathlib import Path

from pyspark import SparkConf, SparkContext

# Two executor processes on this machine, each with one core and 1 GiB.
TWO_EXECUTORS = "local-cluster[2,1,1024]"


def main(binary, records, master=TWO_EXECUTORS):
    binary, records = Path(binary).resolve(), Path(records).resolve()
    conf = SparkConf().setAppName("lion").setMaster(master)
    if master.startswith("local"):
        conf.set("spark.driver.host", "127.0.0.1").set("spark.ui.enabled", "false")
    with SparkContext(conf=conf) as spark:
        # Each executor gets a copy in its working folder, and needs neither Rust nor the rule file.
        spark.addFile(str(binary))
        # Spark gives each task one core. Without `checkCode`, a bad record would only shorten the output.
        command = shlex.join([f"./{binary.name}", "-j", "1"])
        answers = spark.textFile(str(records), minPartitions=8).pipe(command, checkCode=True).cache()
        print(f"{answers.count()} answers from {answers.getNumPartitions()} partitions")

        # A real job would end with `answers.saveAsTextFile(...)`.
        with subprocess.Popen([binary, records], stdout=subprocess.PIPE, encoding="utf-8") as alone:
            expected = (line.rstrip("\n") for line in alone.stdout)
            for number, (piped, wanted) in enumerate(zip_longest(answers.toLocalIterator(), expected), 1):
                if piped != wanted:
                    sys.exit(f"answer {number} differs: {piped} from Spark, {wanted} from one process")
        if alone.returncode != 0:
            sys.exit("the single process failed")
    print("They equal the output of a single process.")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
