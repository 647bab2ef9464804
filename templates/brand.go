package templates

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
)

const (
	stylesheet   = "shared/style.css"
	defaultLogo  = "shared/logo.svg"
	defaultColor = "#2f5bd3"
	// textContrast is WCAG AA's 4.5, with room for the tint behind selected items.
	textContrast = 5.5
)

type brand struct {
	Name, HelpURL  string
	Logo, Wordmark picture
}

// A picture names static files. Dark is optional.
type picture struct{ Light, Dark, Alt string }

func (r *Renderer) applyBranding(b config.Branding) error {
	color, err := parseColor(cmp.Or(b.Color, defaultColor))
	if err != nil {
		return err
	}
	r.addAsset(stylesheet, slices.Concat(r.assets[stylesheet].body, []byte(palette(color))))
	mark := strings.NewReplacer(defaultColor, color.String(), "#ffffff", color.ink().String())
	r.addAsset(defaultLogo, []byte(mark.Replace(string(r.assets[defaultLogo].body))))

	r.brand = brand{Name: b.Name, HelpURL: b.HelpURL, Logo: picture{Light: defaultLogo}, Wordmark: picture{Alt: b.Name}}
	return errors.Join(
		r.addImage(&r.brand.Logo.Light, "logo", b.Logo),
		r.addImage(&r.brand.Logo.Dark, "logo_dark", b.LogoDark),
		r.addImage(&r.brand.Wordmark.Light, "wordmark", b.Wordmark),
		r.addImage(&r.brand.Wordmark.Dark, "wordmark_dark", b.WordmarkDark),
	)
}

// addImage serves the file of a setting, if it is set, and puts its static name in name.
func (r *Renderer) addImage(name *string, setting, path string) error {
	if path == "" {
		return nil
	}
	image, err := os.ReadFile(path) //nolint:gosec // The operator names the file.
	if err != nil {
		return fmt.Errorf("reading branding.%s: %w", setting, err)
	}
	*name = setting + strings.ToLower(filepath.Ext(path))
	r.addAsset(*name, image)
	return nil
}

// palette returns the CSS variables that follow from the brand's colour.
// Buttons keep that colour as far as they stay visible; text must be readable.
func palette(color rgb) string {
	variables := func(background rgb, fillContrast float64) string {
		fill := color.against(background, fillContrast)
		return fmt.Sprintf(":root { --brand: %s; --on-brand: %s; --accent: %s; }",
			fill, fill.ink(), color.against(background, textContrast))
	}
	// These are --sunken in each scheme: the background nearest to its text.
	light, dark := rgb{0xee, 0xf0, 0xf4}, rgb{0x23, 0x27, 0x30}
	return variables(light, 1.2) + "\n@media (prefers-color-scheme: dark) { " + variables(dark, 2.4) + " }\n"
}

type rgb [3]uint8

func parseColor(text string) (rgb, error) {
	digits := strings.TrimPrefix(text, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	channels, err := hex.DecodeString(digits)
	if err != nil || len(channels) != len(rgb{}) {
		return rgb{}, fmt.Errorf("branding.color %q is not a colour such as %s", text, defaultColor)
	}
	return rgb(channels), nil
}

func (c rgb) String() string { return "#" + hex.EncodeToString(c[:]) }

// ink returns black or white, whichever reads better on c.
func (c rgb) ink() rgb {
	black, white := rgb{}, rgb{255, 255, 255}
	if contrast(c, white) >= contrast(c, black) {
		return white
	}
	return black
}

// against moves c away from the background until they have the given contrast.
func (c rgb) against(background rgb, want float64) rgb {
	goal, mixed := background.ink(), c
	for share := 0.0; share <= 1 && contrast(mixed, background) < want; share += 0.02 {
		for i := range mixed {
			mixed[i] = uint8(math.Round(float64(c[i])*(1-share) + float64(goal[i])*share))
		}
	}
	return mixed
}

// contrast is the contrast ratio of WCAG 2.
func contrast(a, b rgb) float64 {
	la, lb := a.luminance()+0.05, b.luminance()+0.05
	return max(la, lb) / min(la, lb)
}

func (c rgb) luminance() (sum float64) {
	for i, weight := range [...]float64{0.2126, 0.7152, 0.0722} {
		v := float64(c[i]) / 255
		if v <= 0.04045 {
			sum += weight * v / 12.92
		} else {
			sum += weight * math.Pow((v+0.055)/1.055, 2.4)
		}
	}
	return sum
}
