package providertest

import (
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// A Form is what a page would submit as it stands.
type Form struct {
	Method string
	Action *url.URL
	Values url.Values

	buttons []*html.Node
}

// Forms returns the page's forms, in order.
func (pg *Page) Forms() (forms []Form) {
	for n := range parseHTML(pg.Body).Descendants() {
		if !isElement(n, "form") {
			continue
		}
		form := Form{
			Method: strings.ToUpper(cmp.Or(attribute(n, "method"), "get")),
			Action: pg.resolve(attribute(n, "action")),
			Values: url.Values{},
		}
		for control := range n.Descendants() {
			form.add(control)
		}
		forms = append(forms, form)
	}
	return forms
}

// Submissions returns what each of the form's buttons would send.
func (f Form) Submissions() (all []url.Values) {
	for _, button := range f.buttons {
		values := maps.Clone(f.Values)
		if name := attribute(button, "name"); name != "" {
			values.Set(name, attribute(button, "value"))
		}
		all = append(all, values)
	}
	return all
}

func (f *Form) add(n *html.Node) {
	name, kind := attribute(n, "name"), attribute(n, "type")
	switch {
	case has(n, "disabled"):
	case kind == "submit" || kind == "" && isElement(n, "button"):
		f.buttons = append(f.buttons, n)
	case name == "":
	case kind == "checkbox" || kind == "radio":
		if has(n, "checked") {
			f.Values.Add(name, cmp.Or(attribute(n, "value"), "on"))
		}
	case isElement(n, "input"):
		f.Values.Add(name, attribute(n, "value"))
	case isElement(n, "textarea") && n.FirstChild != nil:
		f.Values.Add(name, n.FirstChild.Data)
	case isElement(n, "select"):
		for option := range n.Descendants() {
			if !isElement(option, "option") || f.Values.Has(name) && !has(option, "selected") {
				continue
			}
			f.Values.Set(name, textOf(option))
			if has(option, "value") {
				f.Values.Set(name, attribute(option, "value"))
			}
		}
	}
}

// parseHTML reads a page as a browser without scripts does.
func parseHTML(body string) *html.Node {
	root, err := html.ParseWithOptions(strings.NewReader(body), html.ParseOptionEnableScripting(false))
	if err != nil {
		panic(err) // A string cannot fail to be read.
	}
	return root
}

func textOf(root *html.Node) string {
	var text strings.Builder
	for n := range root.Descendants() {
		if n.Type == html.TextNode && !isElement(n.Parent, "script") && !isElement(n.Parent, "style") {
			text.WriteString(n.Data + " ")
		}
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

func isElement(n *html.Node, tag string) bool { return n.Type == html.ElementNode && n.Data == tag }

func has(n *html.Node, name string) bool {
	return slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Key == name })
}

func attribute(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}
