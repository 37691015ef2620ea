# `emdis-bridge check` runs each YAML file in this folder; docs/reference/formats.md has every key.
# The two cases here fit the example's hubs XA and XB. Replace them with messages from your own hub.

# The inputs run as one conversation, in order. Each is `text`, or a `file` from this folder.
given:
  - partner: XB # so that the statements need no HUB_SND and HUB_RCV
    text: |
      NEW_ADD: INST_ID = "XAFIN1", INST_TYPE = "FIN", ADDR_1 = "Example Registry Accounts", ADDR_2 = "Beispielweg 1",
        ZIP = "01067", CITY = "Dresden", COUNTRY = "DE", PERSON = "Accounts desk", PHONE = "+49-351-000000";
      PAT_UPD: P_ID = "XA000123", P_FNAME = "Test", P_LNAME = "Patient", P_BIRTH_DATE = "19610527", P_SEX = "F",
        P_DIAG = "AML", HLA_NOM_VER = "3", P_DNA_A1 = "01:01", P_DNA_B1 = "08:01", P_DRB11 = "03:01";
      TYP_REQ: P_ID = "XA000123", D_ID = "XB4711", D_GRID = "9992000000000471131", REQ_DATE = "20270111",
        REF_CODE = "XA27-0001", RESOLUT = "HH-M-------", INST_PAY = "XAFIN1", URGENT = "Y";

# Only the fields named here are compared. To compare the whole message, give a `file` instead.
expect:
  - message: typingRequest
    fields:
      request.requestId: XA27-0001
      request.resolutionRequired.a: high
      request.resolutionRequired.drb1: medium
      request.institutionPaying.organisation.postalCode: 01067
      donor.donorId: 9992000000000471131
    absent: [request.resolutionRequired.c]
