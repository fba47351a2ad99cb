package gogen

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/godiderot/diderot/rt/abi"
)

// literalOf returns a value of one of package abi's types as Go source. Writing it from the
// value itself means that no field's name is spelled out a second time.
func literalOf(v reflect.Value) *jen.Statement {
	//exhaustive:ignore // the contract has no others
	switch v.Kind() {
	case reflect.Bool, reflect.Int, reflect.String:
		return jen.Lit(v.Interface())
	case reflect.Uint8:
		return enum(v.Interface().(fmt.Stringer))
	case reflect.Uint64:
		return jen.Id(fmt.Sprintf("%#016x", v.Uint()))
	case reflect.Slice:
		return sliceOf(v)
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[abi.Type]() {
			return inABI(v.Type().Name()).Values(fieldsOf(v)...)
		}
		return inABI(v.Type().Name()).Add(multiline(fieldsOf(v)...))
	}
	panic("cannot write a " + v.Type().String())
}

// fieldsOf returns the fields of a struct but for those that are zero. Enumerations are always named.
func fieldsOf(v reflect.Value) (fields []jen.Code) {
	for f, value := range v.Fields() {
		if !value.IsZero() && (value.Kind() != reflect.Slice || value.Len() > 0) || value.Kind() == reflect.Uint8 {
			fields = append(fields, field(f.Name, literalOf(value)))
		}
	}
	return fields
}

func sliceOf(v reflect.Value) *jen.Statement {
	elem, items := v.Type().Elem(), make([]jen.Code, v.Len())
	for i := range items {
		if elem.Kind() == reflect.Struct {
			items[i] = jen.Values(fieldsOf(v.Index(i))...)
		} else {
			items[i] = literalOf(v.Index(i))
		}
	}
	switch perLine := 4; {
	case elem.Kind() == reflect.Struct:
		return jen.Index().Add(inABI(elem.Name()), multiline(items...))
	case len(items) <= perLine:
		return jen.Index().Id(elem.Name()).Values(items...)
	default:
		return jen.Index().Id(elem.Name()).Add(inLines(items, perLine))
	}
}

// inLines returns items in braces, with some on each line.
func inLines(items []jen.Code, perLine int) *jen.Statement {
	var lines []jen.Code
	for line := range slices.Chunk(items, perLine) {
		lines = append(lines, jen.List(line...))
	}
	return multiline(lines...)
}
