name: password-reminders
description: One reminder for each IAM user whose password expires soon
runtime: nodejs
main: examples/password-reminders/index.ts
config:
  days:
    type: integer
    default: 14
    description: How many days before the expiry a user is reminded
