"""The book's build: plan → execute → stage → render → publish. `pipeline` runs the steps."""
