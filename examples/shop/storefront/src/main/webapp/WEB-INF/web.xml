<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
  <servlet>
    <servlet-name>storefront</servlet-name>
    <servlet-class>org.springframework.web.servlet.DispatcherServlet</servlet-class>
    <init-param>
      <param-name>contextClass</param-name>
      <param-value>org.springframework.web.context.support.AnnotationConfigWebApplicationContext</param-value>
    </init-param>
    <init-param>
      <param-name>contextConfigLocation</param-name>
      <param-value>com.example.shop.storefront.StorefrontConfig</param-value>
    </init-param>
  </servlet>
  <servlet-mapping>
    <servlet-name>storefront</servlet-name>
    <url-pattern>/</url-pattern>
  </servlet-mapping>
</web-app>
