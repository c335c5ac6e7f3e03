# yaml-language-server: $schema=../chargeback.schema.json
# A full settings file with synthetic values. Every key is optional: keep what you need.
engine: duckdb
db: chargeback.duckdb
source: exports
lookback_days: 3

allocation:
  # daily, timeline or presence: see docs/methods.md.
  method: timeline
  idle: separate

pricing:
  currency: USD
  discounts:
    - { sku: "*SQL*", percent: 10, from: 2026-01-01 }

# Read by pull, with engine: databricks, and for Databricks secrets and SCIM.
databricks:
  host: https://workspace.example.com
  warehouse_id: 0123456789abcdef
  catalog: main
  schema: chargeback

# A secret in { env: NAME } serves on your own machine. The bundle's job can read only { scope, key }.
directory:
  # Any of the three providers. Where several know a user, the first with a value wins.
  entra:
    tenant_id: 00000000-0000-4000-8000-00000000000a
    client_id: 00000000-0000-4000-8000-00000000000b
    client_secret: { scope: chargeback, key: entra-client-secret }
    entities:
      department: department
      cost_center: employeeOrgData.costCenter
  okta:
    url: https://okta.example.com
    token: { env: OKTA_API_TOKEN }
    entities:
      department: department
      cost_center: costCenter
  databricks:
    entities:
      department:
        - { group: etl-services, value: Platform }
        - { group: "dept-*" }
  # Who carries the cost that no user does.
  owners:
    - warehouse: "*"
      entities: { department: Platform, cost_center: "0900" }
    - warehouse: 0123456789abcdef
      costs: [idle]
      entities: { department: Sales, cost_center: "0410" }

budgets:
  file: budgets.csv

alerts:
  thresholds: [80, 100]
  forecast: true
  spike: { factor: 3, floor: 100 }
  smtp:
    host: smtp.example.com
    user: chargeback@example.com
    password: { env: SMTP_PASSWORD }
    from: chargeback@example.com
  channels:
    finance:
      type: email
      to: [finance@example.com]
    finops:
      type: slack
      url: { env: FINOPS_SLACK_URL }
    sales:
      type: teams
      url: { scope: chargeback, key: sales-teams-url }
      entities: { department: [Sales, Marketing] }
    tickets:
      type: webhook
      url: { env: TICKETS_URL }
      token: { env: TICKETS_TOKEN }
      entities: { cost_center: "*" }
