name: password-reminders
description: Reminds IAM users, by email and in a chat, that their passwords expire
runtime: nodejs
main: index.ts
