SET TimeZone = 'UTC';
-- Every batch opens every file of history, if only to skip it.
SET parquet_metadata_cache = true;
-- Bit-packed DECIMAL(38) columns are ten times slower to read and to rewrite.
SET disabled_compression_methods = 'bitpacking';
-- Each batch needs the memory that the last one has freed, and no batch reads a file's bytes twice.
SET allocator_flush_threshold = '1GB';
SET allocator_bulk_deallocation_flush_threshold = '2GB';
SET enable_external_file_cache = false;
