# A settlement names its own database, holds it open and sets its memory. By hand, it is in the working folder.
cuadre:
  target: run
  outputs:
    run:
      type: duckdb
      path: "{{ var('database_path', 'scratch.duckdb') }}"
      threads: 2
      # A build that fails is thrown away whole.
      disable_transactions: true
      # The database is new, so tables are built in place, which saves a rename and a drop each.
      capabilities:
        supports_rename: false
      settings:
        TimeZone: UTC
        autoinstall_known_extensions: false
