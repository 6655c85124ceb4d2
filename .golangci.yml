version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, intrange, misspell, nolintlint, revive, unconvert, unparam, usetesting, wastedassign]
  exclusions:
    generated: strict
    presets: [std-error-handling]
    rules:
      - path: tests/suitesparse/ # cgo writes 0 == 0 into its pointer checks
        text: dupSubExpr
      - path: backend/cpu/internal/.*/gen/ # avo is written to read as assembly
        text: dot imports
formatters:
  enable: [gofmt]
