"""Whether a plan pays: the ledger, the appraisal and its risks."""
