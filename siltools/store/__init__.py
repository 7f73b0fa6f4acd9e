"""The results database: schema, migrations, publishing, history and audit."""
