# What every tenant starts with. It names no user and no grant, so applying it again changes only
# the rules.
version: 2
permissions: ["account:use", "member:manage", "invoice:draft", "invoice:view", "invoice:approve"]
roles:
  - name: clerk
    permissions:
      - "account:use"
      - "invoice:draft"
      - name: "invoice:view"
        when: "resource.properties.author == subject.key"
  - name: approver
    includes: [clerk]
    permissions:
      - "invoice:view"
      - name: "invoice:approve"
        when: "resource.properties.author != subject.key && resource.properties.cents < 1000000"
  - name: manager
    includes: [approver]
    permissions: ["member:manage"]
