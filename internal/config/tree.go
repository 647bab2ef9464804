package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
)

// A node is a YAML value with its aliases and merge keys resolved.
type node struct {
	kind  kind
	line  int
	text  string  // of a scalar, as written: 007 is not 7
	key   string  // in a mapping
	items []*node // of a list or a mapping
}

type kind int

const (
	null kind = iota
	scalar
	list
	mapping
)

// Variables are hidden from the YAML parser behind private-use characters: it
// would take the braces in [${NAME}] for a mapping. Their values go in after
// parsing, so no value can change the file's structure.
var (
	variable       = regexp.MustCompile(`\$\{([^{}\n]*)\}`)
	hiddenVariable = regexp.MustCompile("(\\$?)\ue000([^\ue001]*)\ue001")
	showVariables  = strings.NewReplacer("\ue000", "${", "\ue001", "}")
)

// parseTree returns the file's one document, or the syntax error.
func parseTree(text string) (*node, *Problem) {
	file, err := parser.ParseBytes([]byte(variable.ReplaceAllString(text, "\ue000${1}\ue001")), 0)
	if err != nil {
		return nil, syntaxProblem(err)
	}
	root, b := &node{line: 1}, builder{anchors: map[string]*node{}}
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if root.kind != null {
			b.fail(doc.Body, "a second YAML document starts here: remove the --- above it")
		}
		root = b.build(doc.Body)
	}
	return root, b.problem
}

func syntaxProblem(err error) *Problem {
	p := &Problem{Line: 1, Message: err.Error()}
	if syntax, ok := errors.AsType[yaml.Error](err); ok && syntax.GetToken() != nil {
		p.Line, p.Message = syntax.GetToken().Position.Line, showVariables.Replace(syntax.GetMessage())
	}
	if strings.Contains(p.Message, "already defined") {
		p.Message += ": remove one of the two"
	} else {
		p.Message = "this is not valid YAML (" + p.Message + "): indent with spaces, close brackets and quotes, and quote text that has : or #"
	}
	return p
}

type builder struct {
	anchors map[string]*node
	problem *Problem
}

func (b *builder) fail(at ast.Node, format string, args ...any) {
	if b.problem == nil {
		b.problem = &Problem{Line: at.GetToken().Position.Line, Message: fmt.Sprintf(format, args...)}
	}
}

func (b *builder) build(source ast.Node) *node {
	if source == nil {
		return &node{}
	}
	n := &node{line: source.GetToken().Position.Line}
	switch source := source.(type) {
	case *ast.NullNode:
	case *ast.TagNode:
		if tag := source.Start.Value; !strings.HasPrefix(tag, "!!") {
			b.fail(source, "YAML takes a leading ! for a tag: put the value in quotes")
		}
		return b.build(source.Value)
	case *ast.MappingKeyNode:
		return b.build(source.Value)
	case *ast.AnchorNode:
		n = b.build(source.Value)
		b.anchors[source.Name.GetToken().Value] = n
	case *ast.AliasNode:
		if anchored := b.anchors[source.Value.GetToken().Value]; anchored != nil {
			return anchored
		}
		b.fail(source, "no anchor has this alias's name: define it above, or put the value in quotes")
	case *ast.SequenceNode:
		n.kind = list
		for _, item := range source.Values {
			n.items = append(n.items, b.build(item))
		}
	case *ast.MappingNode:
		n.kind, n.items = mapping, b.entries(source.Values)
	case *ast.MappingValueNode:
		n.kind, n.items = mapping, b.entries([]*ast.MappingValueNode{source})
	case *ast.LiteralNode:
		n.kind, n.text = scalar, source.Value.Value
	default:
		n.kind, n.text = scalar, source.GetToken().Value
	}
	return n
}

// entries returns a mapping's values, each with its key and the key's line.
func (b *builder) entries(pairs []*ast.MappingValueNode) (entries []*node) {
	var merged []*node
	for _, pair := range pairs {
		value := *b.build(pair.Value)
		switch {
		case !pair.Key.IsMergeKey():
			key := b.build(pair.Key)
			value.key, value.line = key.text, key.line
			entries = append(entries, &value)
		case value.kind == list:
			merged = append(merged, value.items...)
		default:
			merged = append(merged, &value)
		}
	}
	for _, source := range merged {
		if source.kind != mapping {
			b.fail(pairs[0], "<< merges mappings only: give it an alias of one")
			continue
		}
		for _, entry := range source.items {
			if !slices.ContainsFunc(entries, func(e *node) bool { return e.key == entry.key }) {
				entries = append(entries, entry)
			}
		}
	}
	return entries
}
