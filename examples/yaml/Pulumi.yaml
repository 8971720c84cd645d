name: expiring-passwords
description: Reads IAM users from a YAML program, through the provider plugin
runtime: yaml
plugins:
  providers:
    - name: otc-iam
      # In a project of your own: node_modules/.bin
      path: ./bin
variables:
  expiring:
    fn::invoke:
      function: otc-iam:index:getUsers
      arguments:
        passwordExpiresWithinDays: 14
  review:
    fn::invoke:
      function: otc-iam:index:auditUsers
      arguments:
        isAdmin: true
        rules:
          mfaMissing: true
outputs:
  expiring: ${expiring.names}
  adminsWithoutMfa: ${review.findings}
  report:
    fn::invoke:
      function: otc-iam:index:renderReport
      arguments:
        result: ${review}
        format: markdown
      return: report
