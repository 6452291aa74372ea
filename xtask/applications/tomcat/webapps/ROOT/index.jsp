<%@ page session="false" %>
The answer is ${6 * 7}
