# Cuadre runs dbt from the run's scratch folder, so the paths are relative to it.
cuadre:
  target: run
  outputs:
    run:
      type: duckdb
      path: scratch.duckdb
      threads: 1
      # The database is new, so tables are built in place, which saves a rename and a drop each.
      capabilities:
        supports_rename: false
      config_options:
        memory_limit: "{{ env_var('CUADRE_DUCKDB_MEMORY', '2GB') }}"
        temp_directory: spill
        # The database is thrown away, so it is not forced to disk.
        fsync_mode: NONE
        # Freed memory is kept for the next model.
        async_threads: 0
        allocator_flush_threshold: "{{ env_var('CUADRE_DUCKDB_MEMORY', '2GB') }}"
        allocator_bulk_deallocation_flush_threshold: "{{ env_var('CUADRE_DUCKDB_MEMORY', '2GB') }}"
        autoinstall_known_extensions: false
        autoload_known_extensions: false
      settings:
        TimeZone: UTC
