"""Apache Spark with Delta Lake behind a loopback JSON service. Prints its address; ends when stdin closes.

Usage: server.py WORK_FOLDER CLASS_PATH tiny|large
"""

import json
import secrets
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from pyspark.sql import SparkSession

WORK_FOLDER, CLASS_PATH, SIZE = sys.argv[1:]

COMMON = {
    "spark.driver.extraClassPath": CLASS_PATH,
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.memory": "5g",
    "spark.local.dir": f"{WORK_FOLDER}/local",
    "spark.sql.warehouse.dir": f"{WORK_FOLDER}/warehouse",
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "spark.sql.catalog.system": "SystemCatalog",
    "spark.hadoop.fs.file.impl": "QuickFileSystem",
    "spark.delta.logStore.file.impl": "io.delta.storage.LocalLogStore",
    "spark.databricks.delta.snapshotPartitions": "1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.ui.retainedJobs": "10",
    "spark.ui.retainedStages": "10",
    "spark.sql.ui.retainedExecutions": "10",
    "spark.sql.artifact.isolation.enabled": "false",
    # Each broadcast that is removed is looked for among all that are left, so they must not pile up.
    "spark.cleaner.periodicGC.interval": "40s",
    # The usual one starts a process for every file that it renames.
    "spark.sql.streaming.checkpointFileManagerClass": "org.apache.spark.sql.execution.streaming"
    ".FileSystemBasedCheckpointFileManager",
    # As on a warehouse.
    "spark.sql.scripting.enabled": "true",
    # Wrong on purpose, as a workspace's may be: the engine has to pin both.
    "spark.sql.session.timeZone": "Pacific/Kiritimati",
    "spark.sql.ansi.enabled": "false",
}
SIZES = {
    "large": {"spark.sql.shuffle.partitions": "8"},
    # With a few rows, all the time goes into planning, compiling and Delta's bookkeeping.
    "tiny": {
        "spark.driver.extraJavaOptions": "-XX:+UseParallelGC -Xms4g -Xmn2g -Xss16m"
        " -XX:ReservedCodeCacheSize=800m -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote",
        "spark.default.parallelism": "1",
        "spark.sql.shuffle.partitions": "1",
        "spark.sql.adaptive.enabled": "false",
        "spark.sql.autoBroadcastJoinThreshold": "-1",
        "spark.sql.codegen.wholeStage": "false",
        "spark.sql.codegen.factoryMode": "NO_CODEGEN",
        "spark.sql.codegen.cache.maxEntries": "5000",
        "spark.sql.constraintPropagation.enabled": "false",
        "spark.sql.lightweightPlanChangeValidation": "false",
        "spark.sql.dataFrameQueryContext.enabled": "false",
        "spark.sql.maxPlanStringLength": "100",
        "spark.sql.ui.explainMode": "simple",
        "spark.sql.sources.parallelPartitionDiscovery.threshold": "10000",
        "spark.sql.parquet.compression.codec": "uncompressed",
        "spark.shuffle.compress": "false",
        "spark.broadcast.compress": "false",
        "spark.databricks.delta.stats.collect": "false",
        "spark.databricks.delta.allFilesInCrc.enabled": "false",
        "spark.databricks.delta.history.metricsEnabled": "false",
        "spark.databricks.delta.properties.defaults.checkpointInterval": "1000",
    },
}
# Databricks' names for the session settings that open-source Spark also has.
SETTINGS = {"TIMEZONE": "spark.sql.session.timeZone", "ANSI_MODE": "spark.sql.ansi.enabled"}

spark = SparkSession.builder.master("local[2]").config(map=COMMON | SIZES[SIZE]).getOrCreate()
spark.sparkContext.setLogLevel("OFF")
sessions = {}
secret = secrets.token_hex(16)


def session_for(folder, configuration, quick):
    """Shared by all who ask for the same, since a new session is slow to warm up."""
    settings = {SETTINGS[key]: value for key, value in configuration.items() if key in SETTINGS}
    settings["spark.sql.catalog.system.folder"] = folder
    if quick and SIZE == "tiny":
        settings["spark.sql.catalog.spark_catalog"] = "QuickCatalog"
    key = json.dumps(settings, sort_keys=True)
    if key not in sessions:
        session = spark.newSession()
        for name, value in settings.items():
            session.conf.set(name, value)
        sessions[key] = session
    return sessions[key]


def run(id, folder, configuration, text, parameters, quick=False):
    session = session_for(folder, configuration, quick)
    spark._jvm.SparkSession.setActiveSession(session._jsparkSession)
    spark.sparkContext.setJobGroup(id, "statement", interruptOnCancel=True)
    frame = session.sql(text, args=parameters or None)
    columns = [{"name": field.name, "type": field.dataType.typeName()} for field in frame.schema]
    rows = frame.collect() if columns else []
    return {"columns": columns, "rows": [[None if cell is None else str(cell) for cell in row] for row in rows]}


def cancel(id):
    spark._jsc.sc().cancelJobGroupAndFutureJobs(id)
    return {}


def message_of(error):
    cause = getattr(error, "java_exception", None)
    return cause.getMessage() or cause.toString() if cause else str(error)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        action = {f"/{secret}/run": run, f"/{secret}/cancel": cancel}.get(self.path)
        if not action:
            return self.send_error(404)
        try:
            answer = action(**json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        except Exception as error:
            answer = {"error": message_of(error)}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    """Reuses its threads, since each new one gets a new thread in the JVM too."""

    pool = ThreadPoolExecutor(32)

    def process_request(self, request, address):
        self.pool.submit(self.process_request_thread, request, address)


server = Server(("127.0.0.1", 0), Handler)
threading.Thread(target=server.serve_forever, daemon=True).start()
print(f"http://127.0.0.1:{server.server_port}/{secret}", flush=True)
sys.stdin.read()
spark.stop()
