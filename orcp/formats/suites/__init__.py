"""Test suites, from the files that their tools write: what each test covers, and how long it takes."""
