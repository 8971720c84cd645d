name: access-review
description: Audits the account, writes the report, and fails while there are findings
runtime: nodejs
main: index.ts
