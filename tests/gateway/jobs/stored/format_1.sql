-- A store as release 0.1 left it, with scripted dsm jobs in every state.
BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('228c667f-7441-4830-bea8-ba4db965e04a','1',1797749048000,1797749048000,'orgplan');
CREATE TABLE dbos_migrations (version INTEGER NOT NULL PRIMARY KEY);
INSERT INTO "dbos_migrations" VALUES(142);
CREATE TABLE "durable_object_state" (
    "application_name" TEXT NOT NULL,
    "object_name" TEXT NOT NULL,
    "object_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "serialization" TEXT,
    "updated_at" INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY ("application_name", "object_name", "object_id", "key")
);
CREATE TABLE "external_objects" (
    "object_key" TEXT NOT NULL,
    "store_id" TEXT NOT NULL,
    "workflow_uuid" TEXT NOT NULL,
    "created_at" INTEGER NOT NULL,
    PRIMARY KEY ("store_id", "object_key")
);
CREATE TABLE notifications (
    message_uuid TEXT NOT NULL DEFAULT (hex(randomblob(16))) PRIMARY KEY,
    destination_uuid TEXT NOT NULL,
    topic TEXT,
    message TEXT NOT NULL,
    created_at_epoch_ms INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000), "serialization" TEXT DEFAULT NULL, "consumed" BOOLEAN NOT NULL DEFAULT FALSE, consumed_by_function_id INTEGER,
    FOREIGN KEY (destination_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE "operation_outputs" (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    function_name TEXT NOT NULL DEFAULT '',
    output TEXT,
    error TEXT,
    child_workflow_id TEXT,
    started_at_epoch_ms INTEGER,
    completed_at_epoch_ms INTEGER,
    serialization TEXT,
    application_name TEXT DEFAULT NULL,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY (workflow_uuid, function_id)
);
CREATE TABLE orgplan_batches (
	id TEXT NOT NULL, 
	tenant TEXT NOT NULL, 
	format_version INTEGER NOT NULL, 
	name BLOB NOT NULL, 
	key_digest BLOB, 
	request_digest BLOB NOT NULL, 
	created_at BIGINT NOT NULL, 
	finished_at BIGINT, 
	size INTEGER DEFAULT '0' NOT NULL, 
	received INTEGER DEFAULT '0' NOT NULL, 
	succeeded INTEGER DEFAULT '0' NOT NULL, 
	failed INTEGER DEFAULT '0' NOT NULL, 
	cancelled INTEGER DEFAULT '0' NOT NULL, 
	scenarios BLOB, 
	PRIMARY KEY (id)
);
INSERT INTO "orgplan_batches" VALUES('06630b117d64b5a1796e643e','default',1,X'',NULL,X'4FBB21EF0E94273A9713EC81F51C618C702C161DB7EBD83782D8E9FD2597A300',1797749049484519,NULL,2,2,0,0,0,X'12140A08646561646C696E6512080000000000003E40');
CREATE TABLE orgplan_format (
	version INTEGER NOT NULL
);
INSERT INTO "orgplan_format" VALUES(1);
CREATE TABLE orgplan_job_parts (
	job_id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	data BLOB NOT NULL, 
	PRIMARY KEY (job_id, name), 
	FOREIGN KEY(job_id) REFERENCES orgplan_jobs (id) ON DELETE CASCADE
);
INSERT INTO "orgplan_job_parts" VALUES('06630b1173195a0299d66edd','request',X'12040A001200');
INSERT INTO "orgplan_job_parts" VALUES('06630b1173195a0299d66edd','result',X'12A4010A9C0108011001190000000000001440210000000000001440290000000000000000320764656661756C7439000080069A373D3F521209000000AE735F203F190000000000001440521B090000008CED92313F110000000000002240190000000000001440521B09000000B976D7363F110000000000001C40190000000000001440521B09000080F668603A3F11000000000000144019000000000000144012030A0135');
INSERT INTO "orgplan_job_parts" VALUES('06630b117596dd16163a4448','request',X'120B0A00120722056775657373');
INSERT INTO "orgplan_job_parts" VALUES('06630b1177b83f3aee588c2c','request',X'12160A001212090000000000408F40220770617469656E74');
INSERT INTO "orgplan_job_parts" VALUES('06630b1177b83f3aee588c2c','best',X'0A1D0802190000000000002240320770617469656E74390000003B50EE213F12030A0139');
INSERT INTO "orgplan_job_parts" VALUES('06630b117d49499c5da93fbc','request',X'12040A001200');
INSERT INTO "orgplan_job_parts" VALUES('06630b117d64b5a1796e643e-0','request',X'12040A001200');
INSERT INTO "orgplan_job_parts" VALUES('06630b117d64b5a1796e643e-1','request',X'120D0A09310000000000003E401200');
CREATE TABLE orgplan_jobs (
	id TEXT NOT NULL, 
	tenant TEXT NOT NULL, 
	format_version INTEGER NOT NULL, 
	name BLOB NOT NULL, 
	key_digest BLOB, 
	request_digest BLOB NOT NULL, 
	created_at BIGINT NOT NULL, 
	finished_at BIGINT, 
	kind TEXT NOT NULL, 
	state INTEGER NOT NULL, 
	headers JSON NOT NULL, 
	report BLOB NOT NULL, 
	batch_id TEXT, 
	position INTEGER, 
	finish_rank INTEGER, 
	started_at BIGINT, 
	worker TEXT, 
	stop_requested BOOLEAN DEFAULT 0 NOT NULL, 
	attempts INTEGER DEFAULT '0' NOT NULL, 
	lost_workers INTEGER DEFAULT '0' NOT NULL, 
	result_bytes INTEGER DEFAULT '0' NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(batch_id) REFERENCES orgplan_batches (id) ON DELETE CASCADE
);
INSERT INTO "orgplan_jobs" VALUES('06630b1173195a0299d66edd','default',1,X'737563636565646564',X'A7937B64B8CAA58F03721BB6BACF5C78CB235FEBE0E70B1B84CD99541461A08E',X'2492A6FEC8595CC519F4AD0C3FDABFBE994003B522CE74115DED57D7567778DE',1797749048809881,1797749048953565,'dsm',3,'{"x-request-id": "ca80e5511a3a416984ca582aaf5661f3", "traceparent": "00-227de729d52e500b67bea5c0c7729d81-a99306466ac05bc6-03"}',X'5A3108011001190000000000001440210000000000001440290000000000000000320764656661756C7439000080069A373D3F',NULL,NULL,NULL,1797749048935425,'worker-7cbd7dc93ffe',0,1,0,167);
INSERT INTO "orgplan_jobs" VALUES('06630b117596dd16163a4448','default',1,X'6661696C6564',NULL,X'1AEAEFEEF088A4CDBEC49A89CC3C77E7228F504277B71473F6A2B15255E7A970',1797749048973077,1797749049064299,'dsm',4,'{"x-request-id": "7f17fb9cdb86497fb32313edd30779fb", "traceparent": "00-28f4a4de5abafc5ae68aadf853320c75-476f5390e8e39eab-03"}',X'8201EC010A10494E56414C49445F415247554D454E54126A6F7074696F6E732E6D6574686F643A20756E6B6E6F776E206D6574686F6420276775657373273B2063686F6F73652066726F6D2064656661756C742C2070617469656E742C20646561662C2063726173682C2063726173685F61745F6F6E63652C206C69652C20686F671A6C0A0E6F7074696F6E732E6D6574686F64125A756E6B6E6F776E206D6574686F6420276775657373273B2063686F6F73652066726F6D2064656661756C742C2070617469656E742C20646561662C2063726173682C2063726173685F61745F6F6E63652C206C69652C20686F67',NULL,NULL,NULL,1797749049048567,'worker-7cbd7dc93ffe',0,1,0,0);
INSERT INTO "orgplan_jobs" VALUES('06630b1177b83f3aee588c2c','default',1,X'73746F707065642061667465722069747320776F726B65722064696564',NULL,X'6D45552F11C324E0CAF3872FAFD939D4AB24D064E63BD1A1D96F214EE1A8E5CB',1797749049112694,NULL,'dsm',2,'{"x-request-id": "35d7731379a24349af1e085dc78b1b23", "traceparent": "00-eefa8779c5086f6192253ef7aed03fa1-64ef48206786871f-03"}',X'5A1D0802190000000000002240320770617469656E74390000003B50EE213F',NULL,NULL,NULL,1797749049182241,'worker-7cbd7dc93ffe',1,1,0,0);
INSERT INTO "orgplan_jobs" VALUES('06630b117d49499c5da93fbc','default',1,X'717565756564',NULL,X'83D2DEED4251AC34BB3A650BB688D63BBE288CB20A409D7389AAEF546F9062DE',1797749049477507,NULL,'dsm',1,'{"x-request-id": "7b3f630869424f4886a6981f4fbc71dc", "traceparent": "00-5bf640d573308bebda22b7ac0e723beb-45b309c14f5f1b07-03"}',X'',NULL,NULL,NULL,NULL,NULL,0,0,0,0);
INSERT INTO "orgplan_jobs" VALUES('06630b117d64b5a1796e643e-0','default',1,X'62617365',NULL,X'05B7B2DE7177B9B38CA4830C5AF349D848B8FB30D4ABFA5CEB3CBF3C931DB85B',1797749049486963,NULL,'dsm',1,'{"x-request-id": "d872873fbbef4455ab36e1b5cf556c4b", "traceparent": "00-70f63f5cf420b800da8ff687191ac293-32ad99222f871a73-03"}',X'','06630b117d64b5a1796e643e',0,NULL,NULL,NULL,0,0,0,0);
INSERT INTO "orgplan_jobs" VALUES('06630b117d64b5a1796e643e-1','default',1,X'646561646C696E65203D203330',NULL,X'263920893C0EEE5FA73DB60C1A815E0A0D86CC6D6A57669C853857B161F2AFEC',1797749049486995,NULL,'dsm',1,'{"x-request-id": "d872873fbbef4455ab36e1b5cf556c4b", "traceparent": "00-70f63f5cf420b800da8ff687191ac293-32ad99222f871a73-03"}',X'','06630b117d64b5a1796e643e',1,NULL,NULL,NULL,0,0,0,0);
CREATE TABLE orgplan_workers (
	id TEXT NOT NULL, 
	expires_at DOUBLE NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "orgplan_workers" VALUES('worker-7cbd7dc93ffe',1.79774905126400470732e+09);
CREATE TABLE queues (
    queue_id TEXT PRIMARY KEY DEFAULT (hex(randomblob(16))),
    name TEXT NOT NULL UNIQUE,
    concurrency INTEGER,
    worker_concurrency INTEGER,
    rate_limit_max INTEGER,
    rate_limit_period_sec REAL,
    priority_enabled BOOLEAN NOT NULL DEFAULT FALSE,
    partition_queue BOOLEAN NOT NULL DEFAULT FALSE,
    polling_interval_sec REAL NOT NULL DEFAULT 1.0,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL, "partition_concurrency" INTEGER DEFAULT NULL, "partition_worker_concurrency" INTEGER DEFAULT NULL, "partition_rate_limit_max" INTEGER DEFAULT NULL, "partition_rate_limit_period_sec" REAL DEFAULT NULL);
INSERT INTO "queues" VALUES('9386D7586D019C474290A0BF73B538B7','jobs',NULL,NULL,NULL,NULL,1,1,0.1,1797749048000,1797749048442,'orgplan',NULL,8,NULL,NULL);
CREATE TABLE streams (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    "offset" INTEGER NOT NULL, function_id INTEGER NOT NULL DEFAULT 0, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key, "offset"),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events_history (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, function_id, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_input (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    inputs TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_input" VALUES('06630b1173195a0299d66edd','{"namedArgs":{},"positionalArgs":["06630b1173195a0299d66edd","dsm"]}',1797749048000);
INSERT INTO "workflow_input" VALUES('06630b117596dd16163a4448','{"namedArgs":{},"positionalArgs":["06630b117596dd16163a4448","dsm"]}',1797749048000);
INSERT INTO "workflow_input" VALUES('06630b1177b83f3aee588c2c','{"namedArgs":{},"positionalArgs":["06630b1177b83f3aee588c2c","dsm"]}',1797749049000);
INSERT INTO "workflow_input" VALUES('06630b117d49499c5da93fbc','{"namedArgs":{},"positionalArgs":["06630b117d49499c5da93fbc","dsm"]}',1797749049000);
INSERT INTO "workflow_input" VALUES('06630b117d64b5a1796e643e-0','{"namedArgs":{},"positionalArgs":["06630b117d64b5a1796e643e-0","dsm/batches"]}',1797749049000);
INSERT INTO "workflow_input" VALUES('06630b117d64b5a1796e643e-1','{"namedArgs":{},"positionalArgs":["06630b117d64b5a1796e643e-1","dsm/batches"]}',1797749049000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_output" VALUES('06630b1173195a0299d66edd','null',NULL,1797749048000);
INSERT INTO "workflow_output" VALUES('06630b117596dd16163a4448','null',NULL,1797749049000);
CREATE TABLE workflow_schedules (
    schedule_id TEXT PRIMARY KEY,
    schedule_name TEXT NOT NULL UNIQUE,
    workflow_name TEXT NOT NULL,
    workflow_class_name TEXT,
    schedule TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'ACTIVE',
    context TEXT NOT NULL
, "last_fired_at" TEXT DEFAULT NULL, "automatic_backfill" BOOLEAN NOT NULL DEFAULT FALSE, "cron_timezone" TEXT DEFAULT NULL, "queue_name" TEXT DEFAULT NULL, "application_name" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL, "queue_partition_key" TEXT DEFAULT NULL);
CREATE TABLE workflow_status (
    workflow_uuid TEXT PRIMARY KEY,
    status TEXT,
    name TEXT,
    authenticated_user TEXT,
    assumed_role TEXT,
    authenticated_roles TEXT,
    request TEXT,
    output TEXT,
    error TEXT,
    executor_id TEXT,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    application_version TEXT,
    application_id TEXT,
    class_name TEXT DEFAULT NULL,
    config_name TEXT DEFAULT NULL,
    recovery_attempts INTEGER DEFAULT 0,
    queue_name TEXT,
    workflow_timeout_ms INTEGER,
    workflow_deadline_epoch_ms INTEGER,
    inputs TEXT,
    started_at_epoch_ms INTEGER,
    deduplication_id TEXT,
    priority INTEGER NOT NULL DEFAULT 0
, queue_partition_key TEXT, forked_from TEXT, "owner_xid" TEXT DEFAULT NULL, "parent_workflow_id" TEXT DEFAULT NULL, "serialization" TEXT DEFAULT NULL, "delay_until_epoch_ms" BIGINT DEFAULT NULL, "was_forked_from" BOOLEAN NOT NULL DEFAULT FALSE, "rate_limited" BOOLEAN NOT NULL DEFAULT FALSE, "completed_at" BIGINT, "attributes" TEXT, "schedule_name" TEXT, "debounce_deadline_epoch_ms" BIGINT DEFAULT NULL, "is_debounced" BOOLEAN NOT NULL DEFAULT FALSE, "application_name" TEXT DEFAULT NULL, "creator_xid" TEXT DEFAULT NULL, "suspend_key" TEXT DEFAULT NULL, "archive_pending" BOOLEAN DEFAULT NULL, "result_waiter_ids" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL);
INSERT INTO "workflow_status" VALUES('06630b1173195a0299d66edd','SUCCESS','run_job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-7cbd7dc93ffe',1797749048000,1797749048000,'1',NULL,NULL,NULL,1,'jobs',NULL,NULL,NULL,1797749048000,NULL,1,'dsm',NULL,NULL,NULL,'portable_json',NULL,0,0,1797749048000,'null',NULL,NULL,0,'orgplan','30abe311-fecb-42a4-b188-976c8637f252',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('06630b117596dd16163a4448','SUCCESS','run_job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-7cbd7dc93ffe',1797749048000,1797749049000,'1',NULL,NULL,NULL,1,'jobs',NULL,NULL,NULL,1797749049000,NULL,1,'dsm',NULL,NULL,NULL,'portable_json',NULL,0,0,1797749049000,'null',NULL,NULL,0,'orgplan','0c0907f8-99a0-4024-819f-7d30888d1ac3',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('06630b1177b83f3aee588c2c','PENDING','run_job',NULL,NULL,NULL,NULL,NULL,NULL,'worker-7cbd7dc93ffe',1797749049000,1797749049000,'1',NULL,NULL,NULL,1,'jobs',NULL,NULL,NULL,1797749049000,NULL,1,'dsm',NULL,'6242157e-abb0-4a1e-a070-19ad64c3ff35',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'orgplan','507c1ae5-d0eb-42eb-b91b-7edf15938569',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('06630b117d49499c5da93fbc','ENQUEUED','run_job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797749049000,1797749049000,'1',NULL,NULL,NULL,0,'jobs',NULL,NULL,NULL,NULL,NULL,1,'dsm',NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'orgplan','a1e3ee31-c074-481b-94e6-06ec952ded5b',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('06630b117d64b5a1796e643e-0','ENQUEUED','run_job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797749049000,1797749049000,'1',NULL,NULL,NULL,0,'jobs',NULL,NULL,NULL,NULL,NULL,1,'dsm/batches',NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'orgplan','2d382ba6-d19d-4286-9081-3298b14edd28',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('06630b117d64b5a1796e643e-1','ENQUEUED','run_job',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797749049000,1797749049000,'1',NULL,NULL,NULL,0,'jobs',NULL,NULL,NULL,NULL,NULL,2,'dsm/batches',NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'orgplan','00e1f21b-e48b-4c67-a0a8-bfe77416ee72',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX orgplan_batches_by_tenant ON orgplan_batches (tenant, id);
CREATE UNIQUE INDEX orgplan_batches_by_key ON orgplan_batches (tenant, key_digest) WHERE key_digest IS NOT NULL;
CREATE INDEX orgplan_jobs_by_state ON orgplan_jobs (state, tenant);
CREATE INDEX orgplan_jobs_by_finish ON orgplan_jobs (finished_at) WHERE batch_id IS NULL AND finished_at IS NOT NULL;
CREATE UNIQUE INDEX orgplan_jobs_by_key ON orgplan_jobs (tenant, key_digest) WHERE key_digest IS NOT NULL;
CREATE INDEX orgplan_jobs_by_position ON orgplan_jobs (batch_id, position) WHERE batch_id IS NOT NULL;
CREATE INDEX orgplan_jobs_by_rank ON orgplan_jobs (batch_id, finish_rank) WHERE finish_rank IS NOT NULL;
CREATE INDEX orgplan_jobs_by_tenant ON orgplan_jobs (tenant, id) WHERE batch_id IS NULL;
CREATE INDEX workflow_status_created_at_index ON workflow_status (created_at);
CREATE INDEX idx_workflow_topic ON notifications (destination_uuid, topic);
CREATE INDEX "idx_workflow_status_delayed" ON "workflow_status" ("delay_until_epoch_ms") WHERE status = 'DELAYED';
CREATE INDEX "idx_workflow_status_forked_from" ON "workflow_status" ("forked_from") WHERE "forked_from" IS NOT NULL;
CREATE INDEX "idx_workflow_status_parent_workflow_id" ON "workflow_status" ("parent_workflow_id") WHERE "parent_workflow_id" IS NOT NULL;
CREATE UNIQUE INDEX "uq_workflow_status_dedup_id" ON "workflow_status" ("queue_name", "deduplication_id") WHERE "deduplication_id" IS NOT NULL;
CREATE INDEX "idx_workflow_status_pending" ON "workflow_status" ("created_at") WHERE "status" = 'PENDING';
CREATE INDEX "idx_workflow_status_failed" ON "workflow_status" ("status", "created_at") WHERE "status" IN ('ERROR', 'CANCELLED', 'MAX_RECOVERY_ATTEMPTS_EXCEEDED');
CREATE INDEX "idx_workflow_status_rate_limited" ON "workflow_status" ("queue_name", "started_at_epoch_ms") WHERE "rate_limited" = TRUE;
CREATE INDEX "idx_workflow_status_completed_at" ON "workflow_status" ("completed_at") WHERE "completed_at" IS NOT NULL;
CREATE INDEX "idx_workflow_status_started_at" ON "workflow_status" ("started_at_epoch_ms") WHERE "started_at_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_workflow_status_schedule_name" ON "workflow_status" ("schedule_name") WHERE "schedule_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_owner_version"
    ON application_versions ("application_name", "version_name")
    WHERE "application_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_unclaimed_version"
    ON application_versions ("version_name")
    WHERE "application_name" IS NULL;
CREATE INDEX idx_workflow_input_retention
    ON workflow_input (retention_timestamp);
CREATE INDEX idx_workflow_output_retention
    ON workflow_output (retention_timestamp);
CREATE INDEX idx_operation_outputs_retention
    ON operation_outputs (retention_timestamp);
CREATE INDEX "idx_workflow_status_in_flight_v2" ON "workflow_status" ("queue_name", "status", "priority", "created_at", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING');
CREATE INDEX "idx_workflow_status_partition_dequeue_v3" ON "workflow_status" ("queue_name", "status", "queue_partition_key", "priority", "created_at", "workflow_uuid", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING') AND "queue_partition_key" IS NOT NULL;
CREATE INDEX "idx_operation_outputs_completed_at_function_name_v2" ON "operation_outputs" ("completed_at_epoch_ms", "function_name", "application_name");
CREATE INDEX "idx_application_versions_timestamp" ON "application_versions" ("version_timestamp" DESC);
CREATE INDEX "idx_application_versions_owner_timestamp" ON "application_versions" ("application_name", "version_timestamp" DESC);
CREATE INDEX "idx_workflow_status_suspended" ON "workflow_status" ("delay_until_epoch_ms") WHERE "status" = 'SUSPENDED';
CREATE INDEX "idx_workflow_status_deadline_v2" ON "workflow_status" ("workflow_deadline_epoch_ms") WHERE "status" IN ('ENQUEUED', 'PENDING', 'DELAYED', 'SUSPENDED') AND "workflow_deadline_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_external_objects_store_created_at" ON "external_objects" ("store_id", "created_at");
CREATE INDEX "idx_workflow_status_archive_pending" ON "workflow_status" ("application_name", "completed_at", "workflow_uuid") WHERE "archive_pending" IS TRUE;
CREATE INDEX "idx_workflow_status_object" ON "workflow_status" ("object_name", "created_at", "application_name") WHERE "object_name" IS NOT NULL;
CREATE INDEX "idx_workflow_status_object_id" ON "workflow_status" ("object_id", "created_at", "application_name") WHERE "object_id" IS NOT NULL;
COMMIT;
