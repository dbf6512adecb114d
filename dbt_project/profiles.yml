# Cuadre runs dbt from the run's scratch folder, so the path is relative to it.
cuadre:
  target: run
  outputs:
    run:
      type: duckdb
      path: scratch.duckdb
      threads: 2
      # A settlement holds the database open itself, and sets its memory.
      keep_open: false
      # A build that fails is thrown away whole.
      disable_transactions: true
      # The database is new, so tables are built in place, which saves a rename and a drop each.
      capabilities:
        supports_rename: false
      settings:
        TimeZone: UTC
        autoinstall_known_extensions: false
