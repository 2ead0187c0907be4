package promise

import (
	"fmt"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// Routes gives a document's routes, with their query keys and the JSON that they take and give.
func Routes(document *openapi3.T) (lines []string) {
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			route := method + " " + path
			lines = append(append(lines, route), Under(route, operationLines(operation))...)
		}
	}
	return lines
}

func operationLines(operation *openapi3.Operation) (lines []string) {
	for _, ref := range operation.Parameters {
		if parameter := ref.Value; parameter.In == openapi3.ParameterInQuery {
			schema := parameter.Schema.Value
			if lines = append(lines, "?"+parameter.Name+" "+schemaKind(schema)); schema.Default != nil {
				lines = append(lines, fmt.Sprintf("?%s default %v", parameter.Name, schema.Default))
			}
		}
	}
	if body := operation.RequestBody; body != nil {
		lines = append(lines, Under("takes", contentLines(body.Value.Content))...)
	}
	for status, response := range operation.Responses.Map() {
		lines = append(lines, Under(status, contentLines(response.Value.Content))...)
	}
	return lines
}

func contentLines(content openapi3.Content) (lines []string) {
	for media, described := range content {
		if media == "application/json" {
			lines = append(lines, Schema(described.Schema.Value)...)
		} else {
			lines = append(lines, media)
		}
	}
	return lines
}

// Schema is JSON for a schema.
func Schema(schema *openapi3.Schema) []string { return schemaAt("", schema) }

func schemaAt(path string, schema *openapi3.Schema) (lines []string) {
	for _, part := range slices.Concat(schema.AllOf, schema.OneOf) {
		lines = append(lines, schemaAt(path, part.Value)...)
	}
	if schema.Type != nil {
		lines = append(lines, value(path, schemaKind(schema)))
	}
	if schema.Items != nil {
		lines = append(lines, schemaAt(path+"[]", schema.Items.Value)...)
	}
	if others := schema.AdditionalProperties.Schema; others != nil {
		lines = append(lines, schemaAt(path+".*", others.Value)...)
	}
	for name, property := range schema.Properties {
		lines = append(lines, schemaAt(path+"."+name, property.Value)...)
	}
	return lines
}

func schemaKind(schema *openapi3.Schema) string { return strings.Join(schema.Type.Slice(), "|") }
