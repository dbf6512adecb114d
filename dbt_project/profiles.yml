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
        # Nor are its numbers packed, which takes longer than it saves.
        disabled_compression_methods: bitpacking
        # Freed memory is kept for the next model.
        async_threads: 0
        allocator_flush_threshold: "{{ env_var('CUADRE_DUCKDB_MEMORY', '2GB') }}"
        allocator_bulk_deallocation_flush_threshold: "{{ env_var('CUADRE_DUCKDB_MEMORY', '2GB') }}"
        autoinstall_known_extensions: false
        autoload_known_extensions: false
      settings:
        TimeZone: UTC
    # For a month that is not large. Cuadre has opened and set up this database, in dbt's own process.
    in_memory:
      type: duckdb
      path: "{{ env_var('CUADRE_DUCKDB_PATH', ':memory:') }}"
      database: scratch
      attach:
        - path: ":memory:"
          alias: scratch
      threads: 1
      capabilities:
        supports_rename: false
      settings:
        search_path: scratch.main
