<!-- In every war, app.Page answers all requests. -->
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
  <servlet>
    <servlet-name>page</servlet-name>
    <servlet-class>app.Page</servlet-class>
  </servlet>
  <servlet-mapping>
    <servlet-name>page</servlet-name>
    <url-pattern>/*</url-pattern>
  </servlet-mapping>
</web-app>
