-- The source_file of a row that is no longer in the sources, and that the store has remembered.
TERM @REMEMBERED IS '(store)';

-- The same part of a new amount as `part` was of `total`, rounded half away from zero.
TERM @rounded_part(amount, part, total) IS
  div(@scaled(2 * amount, abs(part), greatest(abs(total), 1)) + CASE WHEN amount < 0 THEN -1 ELSE 1 END, 2);

-- What a statement was sent from.
TERM @origin_type IS
  CASE
    WHEN dashboard_id <> '' OR legacy_dashboard_id <> '' THEN 'dashboard'
    WHEN job_id <> '' THEN 'job'
    WHEN notebook_id <> '' THEN 'notebook'
    WHEN genie_space_id <> '' THEN 'genie_space'
    WHEN alert_id <> '' THEN 'alert'
    ELSE 'application'
  END;
TERM @origin_id IS
  CASE
    WHEN dashboard_id <> '' THEN dashboard_id
    WHEN legacy_dashboard_id <> '' THEN legacy_dashboard_id
    WHEN job_id <> '' THEN job_id
    WHEN notebook_id <> '' THEN notebook_id
    WHEN genie_space_id <> '' THEN genie_space_id
    WHEN alert_id <> '' THEN alert_id
    ELSE client_application
  END;

-- How complete a copy of a statement is, from 0 to 63: whether it has ended, then whether its times have
-- milliseconds, then how many of the optional columns are filled. The usual status is tested first, for speed.
TERM @statement_fullness IS @fullness_of_times + @fullness_of_texts;
TERM @fullness_of_times IS
  CASE
    WHEN end_time_ms IS NULL THEN 0
    WHEN execution_status = 'FINISHED' THEN 32
    WHEN instr(' RUNNING QUEUED STARTED COMPILING COMPILED ', ' ' || execution_status || ' ') > 0 THEN 0
    ELSE 32
  END
  + CASE WHEN start_time_ms % 1000 <> 0 OR end_time_ms % 1000 <> 0 THEN 16 ELSE 0 END + @filled(start_time_ms);
TERM @fullness_of_texts IS
  @filled(executed_by) + @filled(executed_by_user_id) + @filled(executed_as)
  + @filled(client_application) + @filled(dashboard_id) + @filled(legacy_dashboard_id) + @filled(job_id)
  + @filled(notebook_id) + @filled(genie_space_id) + @filled(alert_id) + @filled(coalesce(dbt_model, airflow_task));
TERM @filled(cell) IS CAST(cell IS NOT NULL AS INT);

-- A statement's fingerprint is one integer: a hash of what identifies it, with its fullness in the last six bits.
TERM @statement_identity IS
  CAST(shiftright(
    CASE WHEN statement_id IS NULL THEN hash(executed_by, start_time_ms // 1000) ELSE hash(statement_id) END, 16
  ) AS BIGINT) * 64;
TERM @identity_in(fingerprint) IS shiftright(fingerprint, 6);
TERM @fullness_in(fingerprint) IS fingerprint & 63;
TERM @has_ended(fingerprint) IS @fullness_in(fingerprint) >= 32;

-- Whether a warehouse-day's shares may rest on an auto-stop that was only assumed.
TERM @is_assumed IS auto_stop_basis = 'assumed' AND usage_row_count > 0 AND busy_minutes + busy_minutes_before > 0;

-- The product of a row of usage.
TERM @product IS
  coalesce(upper(nullif(billing_origin_product, '')), CASE WHEN warehouse_id <> '' THEN 'SQL' ELSE 'UNKNOWN' END);

-- A bill is that of a warehouse, or else of a product. Both go by one id.
TERM @bill_of(name) IS 'product:' || name;
TERM @is_product(id) IS substr(id, 1, 8) = 'product:';
TERM @product_in(id) IS substr(id, 9);
-- A warehouse's bill is its DBUs, and a product's is in any unit.
TERM @is_billed IS coalesce(usage_unit, 'DBU') = 'DBU' OR @is_product(bill_id);
-- Whether a line of a bill is for compute on the cloud's machines. A warehouse's bill may hold the models that it called.
TERM @is_classic IS
  usage_unit = 'DBU' AND instr(upper(sku_name), 'SERVERLESS') = 0 AND instr(upper(sku_name), 'SERVING') = 0
  AND (NOT @is_product(bill_id) OR @product_in(bill_id) IN ('ALL_PURPOSE', 'JOBS', 'DLT'));
-- Whether a row of usage is another product's, and on the bill of the warehouse that it names.
TERM @is_called_by_warehouse IS @product <> 'SQL' AND NOT @is_product(bill_id) AND coalesce(usage_unit, 'DBU') = 'DBU';

-- Whether a name can be charged. Those in brackets are the named rows, and Databricks acts as System-User.
TERM @is_somebody(name) IS name <> 'system-user' AND name NOT LIKE '(%';

-- Whether a is the row of activity that the work w was summed into.
TERM @same_activity IS a.sender_key = w.sender_key AND a.detail_id IS NOT DISTINCT FROM w.detail_id;

-- The workload that a statement's query tags name, if any.
TERM @tagged_workload_type IS CASE WHEN dbt_model <> '' THEN 'dbt_model' WHEN airflow_task <> '' THEN 'airflow_task' END;
TERM @tagged_workload_id IS
  CASE WHEN dbt_model <> '' THEN dbt_model WHEN airflow_task <> '' THEN concat_ws('.', nullif(airflow_dag, ''), airflow_task) END;
-- The workload of a row of cost that no statement, task or label says more of: its origin, or else its resource.
TERM @plain_workload_type IS CASE WHEN origin_type <> 'none' THEN origin_type ELSE resource_type END;
TERM @plain_workload_id IS CASE WHEN origin_type <> 'none' THEN origin_id ELSE resource_id END;
TERM @plain_application IS CASE WHEN origin_type = 'application' THEN nullif(origin_id, '(unknown)') END;
-- The bill of a row of workload_day.
TERM @bill_of_workload IS coalesce(warehouse_id, @bill_of(product));

-- The dimension that all levels of the tree share. Any other entity name is a dimension of its own.
TERM @TREE IS '(tree)';
