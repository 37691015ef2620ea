# Each case starts with an empty journal, so this cancellation has no request.
given:
  - text: |
      REQ_CAN: HUB_SND = "XA", HUB_RCV = "XB", P_ID = "XA000123", D_ID = "XB4711", REF_CODE = "XA27-0404",
        REQ_TYPE = "TYP";

# A message that is refused or held fails the case, unless it is listed here.
stops:
  - state: refused
    code: REQUEST_UNKNOWN
    field: REF_CODE

# The hub is told.
expect:
  - message: MSG_DEN
    fields:
      MSG_CODE: REQ_CAN
      REF_CODE: XA27-0404
