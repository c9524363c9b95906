# The quick half of .ci/run, with the versions in uv.lock. Set up with: uvx pre-commit install
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: uv run --group dev ruff check --fix
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: uv run --group dev ruff format
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: uv run --group dev mypy
        language: system
        files: ^src/
        pass_filenames: false
      - id: lint-imports
        name: import rules
        entry: uv run --group dev lint-imports
        language: system
        files: ^(src/|pyproject\.toml$)
        pass_filenames: false
