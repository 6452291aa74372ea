Feature: Answers
  Scenario: Get the answer
    When GET /answer
    Then status 200
    And response-body {"value": "(number)"}
