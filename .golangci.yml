version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, intrange, misspell, nolintlint, revive, unconvert, unparam, usetesting, wastedassign]
  exclusions:
    generated: strict
    presets: [std-error-handling]
    rules:
      - path: internal/suitesparse/ # cgo writes 0 == 0 into its pointer checks
        text: dupSubExpr
      - path: internal/asmgen/ # avo is written to read as assembly
        text: dot imports
formatters:
  enable: [gofmt]
