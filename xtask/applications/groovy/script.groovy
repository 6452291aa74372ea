import groovy.json.JsonOutput
import groovy.text.SimpleTemplateEngine
import groovy.xml.MarkupBuilder

def product = [6, 7].inject { a, b -> a * b }
def template = new SimpleTemplateEngine().createTemplate('$value')
def text = template.make(value: JsonOutput.toJson(product)).toString()
new MarkupBuilder().answer(text)
