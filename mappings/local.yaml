# The made-up registry of the demonstration. Do not copy it: `emdis-bridge init` writes safe files for yours.
hubCode: XA
ion: 9991

# The version of Match-Connect that WMDA_CONNECT_URL serves: v2, v2-early or v1.
profile: v2

# True accepts WMDA's legal terms, so that the Patient API may hold your patient ids. That is your registry's decision.
legalTerms: true

# Partners name your donors by GRID. If your D_IDs are the hub code plus the GRID's middle 13 characters, say how:
# as-is (XA0000000000815) or strip-zeros (XA815). Otherwise leave this out, and a wrong donor is never guessed.
donorIdFromGrid: strip-zeros

# Choices on the EMDIS side hold for every partner, unless a partner's file says otherwise.
# charset: ISO-8859-1
# serologyRequests: low
