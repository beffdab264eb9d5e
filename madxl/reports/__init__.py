"""Each result in words, figures, tables and charts. Every front end only renders these."""
