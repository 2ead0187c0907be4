package promise

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
)

// listed is what `go list` says of a package.
type listed struct {
	ImportPath, Dir, Export string
	DepOnly                 bool
}

// GoAPI gives the exported names of the packages that match the patterns, as the compiler sees them.
func GoAPI(patterns ...string) (lines []string, _ error) {
	all, err := list(patterns)
	if err != nil {
		return nil, err
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(all[path].Export) })
	for path, found := range all {
		if found.DepOnly || strings.Contains(path, "/internal/") {
			continue
		}
		// go test sees this read, and so does not use a cached result after the package has changed.
		if _, err := os.ReadDir(found.Dir); err != nil {
			return nil, err
		}
		pkg, err := compiled.Import(path)
		if err != nil {
			return nil, err
		}
		lines = append(lines, Under(path, exports(pkg))...)
	}
	return lines, nil
}

func list(patterns []string) (map[string]listed, error) {
	command := exec.Command("go", append([]string{"list", "-export", "-deps", "-json=ImportPath,Dir,Export,DepOnly"}, patterns...)...)
	var log strings.Builder
	command.Stderr = &log
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w\n%s", err, &log)
	}
	all := map[string]listed{}
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var found listed
		if err := decoder.Decode(&found); err != nil {
			return nil, err
		}
		all[found.ImportPath] = found
	}
	return all, nil
}

func exports(pkg *types.Package) (lines []string) {
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			lines = append(lines, fmt.Sprintf("const %s %s = %s", name, typeText(object.Type()), object.Val().ExactString()))
		case *types.Var:
			lines = append(lines, "var "+name+" "+typeText(object.Type()))
		case *types.Func:
			lines = append(lines, "func "+name+signatureText(object.Signature()))
		case *types.TypeName:
			lines = append(lines, declared(name, object.Type())...)
		}
	}
	return lines
}

// declared gives a line to each field and method, so that one more is no break. An interface is one line, because there it is.
func declared(name string, t types.Type) []string {
	named, is := t.(*types.Named)
	if !is {
		return []string{"type " + name + " = " + typeText(types.Unalias(t))}
	}
	heading := "type " + name + typeParamsText(named.TypeParams())
	switch shape := named.Underlying().(type) {
	case *types.Struct:
		lines := append(fields(name, shape), methods(name, named)...)
		return append(lines, heading+" struct")
	case *types.Interface:
		var all []string
		for method := range shape.Methods() {
			all = append(all, method.Name()+signatureText(method.Signature()))
		}
		return []string{heading + " interface{ " + strings.Join(all, "; ") + " }"}
	}
	return append(methods(name, named), heading+" "+typeText(named.Underlying()))
}

// fields includes those that an unexported embedded struct promotes.
func fields(owner string, shape *types.Struct) (lines []string) {
	for field := range shape.Fields() {
		inner, isStruct := field.Type().Underlying().(*types.Struct)
		switch {
		case field.Exported() && field.Embedded():
			lines = append(lines, "field "+owner+"."+field.Name()+" embedded "+typeText(field.Type()))
		case field.Exported():
			lines = append(lines, "field "+owner+"."+field.Name()+" "+typeText(field.Type()))
		case field.Embedded() && isStruct:
			lines = append(lines, fields(owner, inner)...)
		}
	}
	return lines
}

func methods(owner string, named *types.Named) (lines []string) {
	ofValue := types.NewMethodSet(named)
	for selection := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		method, receiver := selection.Obj().(*types.Func), owner
		if ofValue.Lookup(method.Pkg(), method.Name()) == nil {
			receiver = "(*" + owner + ")"
		}
		if method.Exported() {
			lines = append(lines, "method "+receiver+"."+method.Name()+signatureText(method.Signature()))
		}
	}
	return lines
}

// typeText leaves out the names of a function's parameters, which no caller depends on.
func typeText(t types.Type) string {
	if signature, is := t.(*types.Signature); is {
		return "func" + signatureText(signature)
	}
	return types.TypeString(t, (*types.Package).Name)
}

func signatureText(s *types.Signature) string {
	params, results := tupleTexts(s.Params()), tupleTexts(s.Results())
	if last := len(params) - 1; s.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	text := typeParamsText(s.TypeParams()) + "(" + strings.Join(params, ", ") + ")"
	if len(results) > 1 {
		return text + " (" + strings.Join(results, ", ") + ")"
	}
	return strings.Join(append([]string{text}, results...), " ")
}

func tupleTexts(tuple *types.Tuple) (texts []string) {
	for variable := range tuple.Variables() {
		texts = append(texts, typeText(variable.Type()))
	}
	return texts
}

func typeParamsText(params *types.TypeParamList) string {
	if params.Len() == 0 {
		return ""
	}
	var texts []string
	for param := range params.TypeParams() {
		texts = append(texts, param.Obj().Name()+" "+typeText(param.Constraint()))
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
