version: v2
lint:
  use: [STANDARD, COMMENTS]
  # Google's AIPs have Get and similar methods return the resource itself.
  except: [RPC_REQUEST_RESPONSE_UNIQUE, RPC_RESPONSE_STANDARD_NAME]
breaking:
  # The strictest rules, since generated code is imported by its file's name.
  use: [FILE]
