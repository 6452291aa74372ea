openapi: 3.0.3
info: {title: Answers, version: "1"}
paths:
  /answer:
    get:
      operationId: getAnswer
      responses:
        "200":
          description: The answer.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Answer"}
components:
  schemas:
    Answer:
      type: object
      properties:
        value: {type: integer}
