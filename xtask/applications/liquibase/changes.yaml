databaseChangeLog:
  - changeSet:
      id: 1
      author: demo
      changes:
        - createTable:
            tableName: answers
            columns:
              - column: {name: answer, type: int}
