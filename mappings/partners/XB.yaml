# One file for each partner that you reach through Match-Connect. Only hubCode and ion are required.
hubCode: XB
ion: 9992

# The hub writes to to_XB and reads from from_XB. The other transports are http, adapter and ecs.
transport: spool

# When taking over from ECS, go on from its last number.
# firstSpoolNumber: 1

# Leave these types of new request with the old ECS; docs/switch-over.md has the steps.
# keepOnEmdis: [typing, sample, idm, reservation, workup, search]

# Send the hub its MSG_ACK only when this partner has acknowledged.
# acknowledge: partner

# Fetch no match lists for this partner.
# matchLists: false

# Keep patients' names from this partner.
# sendPatientNames: false

# EMDIS requires both in this partner's CBR_REQ, and Match-Connect carries neither.
# cordReportEmail: cords@example.org
# cordReportFax: +31-71-0000000
